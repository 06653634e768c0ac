package io.sparsefold.workflows;

import io.sparsefold.core.internal.ExecutionContext;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Hands items, in order, to a consumer on another thread, so that the caller can make the next one
 * meanwhile. It holds one item at a time, and the consumer's failure becomes the caller's.
 */
final class PipelineStage<T> implements Consumer<T>, AutoCloseable {

  private final Consumer<T> consumer;
  private final Executor executor;
  private volatile CompletableFuture<?> busy = CompletableFuture.completedFuture(true);

  PipelineStage(Executor executor, Consumer<T> consumer) {
    this.executor = executor;
    this.consumer = consumer;
  }

  @Override
  public void accept(T item) {
    finish();
    busy = CompletableFuture.runAsync(() -> consumer.accept(item), executor);
  }

  /** Waits until the last item is consumed. */
  void finish() {
    ExecutionContext.await(busy);
  }

  /** Waits for the consumer to finish or fail. */
  @Override
  public void close() {
    busy.handle((nothing, failure) -> true).join();
  }
}
