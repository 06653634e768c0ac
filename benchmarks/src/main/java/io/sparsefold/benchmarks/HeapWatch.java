package io.sparsefold.benchmarks;

import io.sparsefold.core.Listener;
import java.lang.management.ManagementFactory;

/**
 * Follows a job's live heap by collecting garbage now and then, and times the job without those
 * pauses. It does so when the job asks whether it is cancelled, which is between any two steps.
 */
final class HeapWatch implements Listener {
  /** The job runs so many times as long as a collection took before the next one. */
  private static final int PATIENCE = 8;

  private final long start = System.nanoTime();
  private long paused;
  private long next = start;
  private long largest;

  @Override
  public synchronized boolean cancelled() {
    long now = System.nanoTime();
    if (now - next >= 0) {
      ManagementFactory.getMemoryMXBean().gc();
      largest =
          Math.max(largest, ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
      long pause = System.nanoTime() - now;
      paused += pause;
      next = now + (PATIENCE + 1) * pause;
    }
    return false;
  }

  synchronized double seconds() {
    return (System.nanoTime() - start - paused) / 1e9;
  }

  synchronized long largest() {
    return largest;
  }
}
