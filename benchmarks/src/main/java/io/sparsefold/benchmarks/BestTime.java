package io.sparsefold.benchmarks;

import java.util.Arrays;

/**
 * Times work by its shortest run, as the Python peers are timed. The alternatives take turns, so
 * that a busy spell of the machine hits them alike, and run long enough for the JIT to finish.
 *
 * @param seconds how long each of them is repeated for
 */
record BestTime(double seconds) {
  private static final int TURNS = 12;

  /** The seconds that one run of some work takes. */
  double time(Runnable work) {
    return race(work)[0];
  }

  /**
   * The seconds that one run of each alternative takes. One that outlasts its time runs only once.
   */
  double[] race(Runnable... alternatives) {
    double[] shortest = new double[alternatives.length];
    Arrays.fill(shortest, Double.POSITIVE_INFINITY);
    for (int turn = 0; turn < TURNS; turn++) {
      for (int i = 0; i < alternatives.length; i++) {
        double spent = turn > 0 && shortest[i] > seconds ? seconds : 0;
        while (spent < seconds / TURNS) {
          long start = System.nanoTime();
          alternatives[i].run();
          double taken = (System.nanoTime() - start) / 1e9;
          shortest[i] = Math.min(shortest[i], taken);
          spent += taken;
        }
      }
    }
    return shortest;
  }
}
