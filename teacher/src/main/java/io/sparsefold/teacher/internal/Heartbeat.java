package io.sparsefold.teacher.internal;

import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * Repeats the progress report during a long stage: if its work has reported nothing for a while, a
 * timer repeats the last progress. The listener is never called from two threads at once.
 */
public final class Heartbeat implements Listener {
  private static final long INTERVAL_NANOS = 1_000_000_000;

  /** Its thread ends when no stage is running. */
  private static final ScheduledThreadPoolExecutor TIMER =
      new ScheduledThreadPoolExecutor(
          1,
          task -> {
            Thread thread = new Thread(task, "sparsefold-heartbeat");
            thread.setDaemon(true);
            return thread;
          });

  static {
    TIMER.setRemoveOnCancelPolicy(true);
    TIMER.setKeepAliveTime(2 * INTERVAL_NANOS, TimeUnit.NANOSECONDS);
    TIMER.allowCoreThreadTimeOut(true);
  }

  private final Listener listener;
  private final String name;
  private volatile long lastReport = System.nanoTime();
  private volatile Report last;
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
    ScheduledFuture<?> beats =
        TIMER.scheduleWithFixedDelay(
            heartbeat::beat, INTERVAL_NANOS, INTERVAL_NANOS / 4, TimeUnit.NANOSECONDS);
    T result;
    try {
      result = work.apply(new ExecutionContext(context.threads(), heartbeat));
    } finally {
      beats.cancel(false);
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
    if (!stopped && System.nanoTime() - lastReport > INTERVAL_NANOS) {
      Report report = last;
      progress(report.stage(), report.done(), report.total());
    }
  }

  private synchronized void stop() {
    stopped = true;
  }
}
