package io.sparsefold.workflows.internal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/**
 * Hands items, in order, to a consumer on a thread of its own, so that the caller can make the next
 * one meanwhile. It holds one item at a time, and the consumer's failure becomes the caller's.
 */
final class PipelineStage<T> implements Consumer<T>, AutoCloseable {
  private final ExecutorService thread = Executors.newSingleThreadExecutor();
  private final Consumer<T> consumer;
  private final boolean overlaps;
  private volatile CompletableFuture<Void> busy = CompletableFuture.completedFuture(null);

  /** Without overlap, the consumer runs on the caller's thread. */
  PipelineStage(boolean overlaps, Consumer<T> consumer) {
    this.overlaps = overlaps;
    this.consumer = consumer;
  }

  @Override
  public void accept(T item) {
    finish();
    busy =
        CompletableFuture.runAsync(() -> consumer.accept(item), overlaps ? thread : Runnable::run);
  }

  /** Waits until the last item is consumed. */
  void finish() {
    try {
      busy.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException failure ? failure : e;
    }
  }

  /** Waits for the consumer to finish or fail, and ends the thread. */
  @Override
  public void close() {
    busy.handle((nothing, failure) -> true).join();
    thread.shutdown();
  }
}
