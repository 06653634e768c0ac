package io.sparsefold.teacher.internal;

import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * Repeats the progress report during a long stage: if its work has reported nothing for a while, a
 * timer repeats the last progress. The listener is never called from two threads at once.
 */
public final class Heartbeat implements Listener {
  private static final long INTERVAL_NANOS = 1_000_000_000;

  private static final Executor SOON =
      CompletableFuture.delayedExecutor(INTERVAL_NANOS / 4, TimeUnit.NANOSECONDS);

  private final Listener listener;
  private final String name;
  private long lastReport = System.nanoTime();
  private Report last;
  private volatile boolean announced;
  private boolean stopped;

  private record Report(String stage, long done, long total) {}

  private Heartbeat(Listener listener, String name) {
    this.listener = listener;
    this.name = name;
    this.last = new Report(name, 0, 1);
  }

  /** Does a stage, which the listener hears of only if it is slow. */
  public static <T> T during(
      String stage, ExecutionContext context, Function<ExecutionContext, T> work) {
    Heartbeat heartbeat = new Heartbeat(context.listener(), stage);
    SOON.execute(heartbeat::beat);
    T result;
    try {
      result = work.apply(new ExecutionContext(context.threads(), heartbeat));
    } finally {

      heartbeat.stop();
    }
    if (heartbeat.announced) {
      context.progress(stage, 1, 1);
    }
    return result;
  }

  @Override
  public synchronized void progress(String stage, long done, long total) {
    lastReport = System.nanoTime();
    last = done < total ? new Report(stage, done, total) : new Report(name, 0, 1);
    announced = stage.equals(name) && done < total;
    listener.progress(stage, done, total);
  }

  @Override
  public synchronized void notice(String message) {
    listener.notice(message);
  }

  @Override
  public synchronized void warning(String message) {
    listener.warning(message);
  }

  @Override
  public boolean cancelled() {
    return listener.cancelled();
  }

  private synchronized void beat() {
    if (stopped) {
      return;
    }
    if (System.nanoTime() - lastReport > INTERVAL_NANOS) {
      progress(last.stage(), last.done(), last.total());
    }
    SOON.execute(this::beat);
  }

  private synchronized void stop() {
    stopped = true;
  }
}
