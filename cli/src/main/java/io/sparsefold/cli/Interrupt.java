package io.sparsefold.cli;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C into cancellation, and gives the job a moment to stop between two steps. */
final class Interrupt {
  private static final int GRACE_SECONDS = 5;

  private final CountDownLatch finished = new CountDownLatch(1);
  private volatile boolean requested;

  private Interrupt() {}

  static Interrupt watch() {
    Interrupt interrupt = new Interrupt();
    Runtime.getRuntime().addShutdownHook(new Thread(interrupt::request, "sparsefold-interrupt"));
    return interrupt;
  }

  boolean requested() {
    return requested;
  }

  /** The job has ended, so the process may. */
  void finished() {
    finished.countDown();
  }

  private void request() {
    requested = true;
    try {
      if (!finished.await(GRACE_SECONDS, TimeUnit.SECONDS)) {
        System.err.println("\nsparsefold: interrupted");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
