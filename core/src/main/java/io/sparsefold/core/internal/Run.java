package io.sparsefold.core.internal;

import io.sparsefold.core.Listener;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * What a piece of work runs with: its threads and its listener.
 *
 * <p>Work is cut into blocks whose bounds do not depend on the thread count. So work that writes
 * one result for each block, and joins those in order, gives the same bits on any number of
 * threads.
 */
public record Run(int threads, Listener listener) {
  /** One thread, and nobody listening. */
  public static final Run SERIAL = new Run(1, Listener.SILENT);

  private static final ExecutorService POOL =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "sparsefold-worker");
            thread.setDaemon(true);
            return thread;
          });

  /** Work on the indices from {@code from} up to, but without, {@code to}. */
  @FunctionalInterface
  public interface Block {
    /** Does the work. */
    void run(int from, int to);
  }

  /** Checks the thread count. */
  public Run {
    Require.between("threads", threads, 1, 4096);
  }

  /** Every core, and nobody listening. */
  public static Run parallel() {
    return new Run(Runtime.getRuntime().availableProcessors(), Listener.SILENT);
  }

  /** The same threads and cancellation, for an inner step that should say nothing. */
  public Run quiet() {
    return new Run(
        threads,
        new Listener() {
          @Override
          public boolean cancelled() {
            return listener.cancelled();
          }
        });
  }

  /** Tells the listener how far a stage is, and stops the job if it was cancelled. */
  public void progress(String stage, long done, long total) {
    stopIfCancelled();
    listener.progress(stage, done, total);
  }

  /** Throws {@link CancellationException} if the listener asks for it. */
  public void stopIfCancelled() {
    if (listener.cancelled()) {
      throw new CancellationException("the job was cancelled");
    }
  }

  /** Runs the indices below {@code count} in blocks of {@code size}, and waits for all. */
  public void blocks(int count, int size, Block block) {
    blocksWith(count, size, () -> block);
  }

  /** As {@link #blocks}, where each thread first makes a worker that owns its scratch space. */
  public void blocksWith(int count, int size, Supplier<Block> workers) {
    if (count == 0) {
      return;
    }
    AtomicLong next = new AtomicLong();
    Runnable drain =
        () -> {
          try {
            Block worker = workers.get();
            for (long from = next.getAndAdd(size); from < count; from = next.getAndAdd(size)) {
              stopIfCancelled();
              worker.run((int) from, (int) Math.min(count, from + size));
            }
          } finally {
            next.set(count); // After a failure, the other threads take no further block.
          }
        };
    List<CompletableFuture<Void>> helpers = new ArrayList<>();
    for (long t = 1; t < threads && t * size < count; t++) {
      helpers.add(CompletableFuture.runAsync(drain, POOL));
    }
    try {
      drain.run();
    } finally {
      await(helpers);
    }
  }

  private static void await(List<CompletableFuture<Void>> helpers) {
    try {
      CompletableFuture.allOf(helpers.toArray(CompletableFuture<?>[]::new)).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException failure ? failure : e;
    }
  }
}
