package io.sparsefold.teacher.internal;

import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import java.util.function.Function;

/**
 * Keeps a long stage from falling silent. Work asks its listener between blocks whether it is
 * cancelled; if nothing has been reported for a while, this listener then repeats the last
 * progress.
 */
public final class Heartbeat implements Listener {
  private static final long INTERVAL_NANOS = 1_000_000_000;

  private final Listener listener;
  private final String name;
  private volatile long lastReport = System.nanoTime();
  private volatile Report last;
  private volatile boolean announced;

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
    T result = work.apply(new ExecutionContext(context.threads(), heartbeat));
    if (heartbeat.announced) {
      context.progress(stage, 1, 1);
    }
    return result;
  }

  @Override
  public void progress(String stage, long done, long total) {
    lastReport = System.nanoTime();
    last = done < total ? new Report(stage, done, total) : new Report(name, 0, 1);
    announced = stage.equals(name) && done < total;
    listener.progress(stage, done, total);
  }

  @Override
  public void notice(String message) {
    listener.notice(message);
  }

  @Override
  public void warning(String message) {
    listener.warning(message);
  }

  @Override
  public boolean cancelled() {
    if (System.nanoTime() - lastReport > INTERVAL_NANOS) {
      Report report = last;
      progress(report.stage(), report.done(), report.total());
    }
    return listener.cancelled();
  }
}
