package io.sparsefold.core.internal;

/** Reports a stage whose work several threads share, once it has taken long enough to matter. */
public final class StageProgress {
  private static final long INTERVAL_NANOS = 500_000_000;

  private final ExecutionContext context;
  private final String stage;
  private final long total;
  private long done;
  private long lastReport = System.nanoTime();
  private boolean reported;

  /** A stage of so many steps, of which none is done. */
  public StageProgress(ExecutionContext context, String stage, long total) {
    this.context = context;
    this.stage = stage;
    this.total = total;
  }

  /** Counts steps as done. */
  public synchronized void add(long steps) {
    done += steps;
    long now = System.nanoTime();
    if (done >= total ? reported : now - lastReport >= INTERVAL_NANOS) {
      lastReport = now;
      reported = true;
      context.progress(stage, done, total);
    }
  }
}
