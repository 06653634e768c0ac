package io.sparsefold.core.internal;

import io.sparsefold.core.Listener;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * What a piece of work runs with: its threads and its listener.
 *
 * <p>Work is cut into blocks whose bounds do not depend on the thread count. So work that writes
 * one result for each block, and joins those in order, gives the same bits on any number of
 * threads.
 */
public record ExecutionContext(int threads, Listener listener) {
  /** One thread, and nobody listening. */
  public static final ExecutionContext SERIAL = new ExecutionContext(1, Listener.SILENT);

  private static final int PART_STEPS = 1_000_000;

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
  public ExecutionContext {
    Require.between("threads", threads, 1, 4096);
  }

  /** Every core, and nobody listening. */
  public static ExecutionContext parallel() {
    return new ExecutionContext(Runtime.getRuntime().availableProcessors(), Listener.SILENT);
  }

  /** The same threads and cancellation, for an inner step that should say nothing. */
  public ExecutionContext quiet() {
    return new ExecutionContext(threads, new Muted());
  }

  /**
   * As {@link #quiet}, for a step that is repeated for each batch or file: each notice and warning
   * is passed on once. Those that differ only in their figures count as one.
   */
  public ExecutionContext repeated() {
    Set<String> said = ConcurrentHashMap.newKeySet();
    Predicate<String> isNew = message -> said.add(message.replaceAll("[-+.\\d]+", ""));
    return new ExecutionContext(
        threads,
        new Muted() {
          @Override
          public void notice(String message) {
            if (isNew.test(message)) {
              listener.notice(message);
            }
          }

          @Override
          public void warning(String message) {
            if (isNew.test(message)) {
              listener.warning(message);
            }
          }
        });
  }

  /** As {@link #quiet}, but the step's progress counts as that between two shares of its stage. */
  public ExecutionContext part(double from, double to) {
    return new ExecutionContext(
        threads,
        new Muted() {
          @Override
          public void progress(String stage, long done, long total) {
            double share = from + (to - from) * (double) done / (double) Math.max(1, total);
            listener.progress(stage, Math.round(share * PART_STEPS), PART_STEPS);
          }
        });
  }

  /** Tells the listener how far a stage is, and stops the job if it was cancelled. */
  public void progress(String stage, long done, long total) {
    stopIfCancelled();
    listener.progress(stage, done, total);
  }

  /** Tells the listener of a choice. Any values fill the message, as in {@link String#format}. */
  public void notice(String message, Object... values) {
    listener.notice(filled(message, values));
  }

  /** Warns the listener. Any values fill the message. */
  public void warning(String message, Object... values) {
    listener.warning(filled(message, values));
  }

  private static String filled(String message, Object... values) {
    return values.length == 0 ? message : String.format(Locale.ROOT, message, values);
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

  /** As {@link #blocks}, for work that takes one index at a time. */
  public void forEach(int count, int size, IntConsumer work) {
    forEachWith(count, size, () -> work);
  }

  /** The results, in order, of so many tasks that are each worth a thread. */
  public <T> List<T> map(int count, IntFunction<T> task) {
    Map<Integer, T> results = new ConcurrentSkipListMap<>();
    forEach(count, 1, i -> results.put(i, task.apply(i)));
    return List.copyOf(results.values());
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
    // A helper that has not started by the time all blocks are taken is not waited for.
    List<CompletableFuture<Void>> helpers = new ArrayList<>();
    AtomicInteger started = new AtomicInteger();
    for (long t = 1; t < threads && t * size < count; t++) {
      helpers.add(new CompletableFuture<>());
    }
    for (int t = 0; t < helpers.size(); t++) {
      POOL.execute(() -> help(drain, helpers, started.getAndIncrement()));
    }
    try {
      drain.run();
    } finally {
      List<CompletableFuture<Void>> running = helpers.subList(0, started.getAndSet(helpers.size()));
      await(CompletableFuture.allOf(running.toArray(CompletableFuture<?>[]::new)));
    }
  }

  /** As {@link #forEach}, where each thread makes its own worker. */
  public void forEachWith(int count, int size, Supplier<IntConsumer> workers) {
    blocksWith(
        count,
        size,
        () -> {
          IntConsumer worker = workers.get();
          return (from, to) -> {
            for (int i = from; i < to; i++) {
              worker.accept(i);
            }
          };
        });
  }

  /** Runs work on another thread or, if there is only one, at once. */
  public Executor background() {
    return threads > 1 ? POOL : Runnable::run;
  }

  /** Waits for a result, and throws what the work threw. */
  public static <T> T await(CompletableFuture<T> work) {
    try {
      return work.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException failure ? failure : e;
    }
  }

  private static void help(Runnable drain, List<CompletableFuture<Void>> helpers, int turn) {
    if (turn < helpers.size()) {
      try {
        drain.run();
        helpers.get(turn).complete(null);
      } catch (RuntimeException | Error e) {
        helpers.get(turn).completeExceptionally(e);
      }
    }
  }

  /** Passes on nothing but cancellation. */
  private class Muted implements Listener {
    @Override
    public boolean cancelled() {
      return listener.cancelled();
    }
  }
}
