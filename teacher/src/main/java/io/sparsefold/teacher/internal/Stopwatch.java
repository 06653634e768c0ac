package io.sparsefold.teacher.internal;

import io.sparsefold.core.internal.ExecutionContext;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;

/**
 * Times jobs once the JIT has done its work. They take turns, so that a busy machine slows all
 * alike, until a round passes in which little was compiled and none got faster.
 */
public final class Stopwatch {
  /** The rows of a batch that is enough to time a coder. */
  public static final int ROWS = 512;

  private static final double TURN_SECONDS = 0.02;
  private static final double LIMIT_SECONDS = 8;
  private static final int MAX_ROUNDS = 20;

  /** A gain, or a share of time spent compiling, that is too small to matter. */
  private static final double SLIGHT = 0.05;

  private Stopwatch() {}

  /** The fastest run of each job, in seconds. Each job has run once before. */
  public static double[] seconds(List<Runnable> jobs, ExecutionContext context) {
    double[] best = new double[jobs.size()];
    Arrays.fill(best, Double.POSITIVE_INFINITY);
    double deadline = now() + LIMIT_SECONDS;
    boolean settled = false;
    for (int round = 0; round < MAX_ROUNDS && !settled && now() < deadline; round++) {
      context.progress("timing", round, MAX_ROUNDS);
      double began = now();
      double compiled = compilingSeconds();
      settled = true;
      for (int j = 0; j < best.length; j++) {
        double fastest = turn(jobs.get(j));
        settled &= fastest > (1 - SLIGHT) * best[j];
        best[j] = Math.min(best[j], fastest);
      }
      settled &= compilingSeconds() - compiled < SLIGHT * (now() - began);
    }
    context.progress("timing", MAX_ROUNDS, MAX_ROUNDS);
    return best;
  }

  private static double turn(Runnable job) {
    double fastest = Double.POSITIVE_INFINITY;
    double end = now() + TURN_SECONDS;
    do {
      double start = now();
      job.run();
      fastest = Math.min(fastest, now() - start);
    } while (now() < end);
    return Math.max(fastest, 1e-9);
  }

  private static double compilingSeconds() {
    CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
    return jit != null && jit.isCompilationTimeMonitoringSupported()
        ? jit.getTotalCompilationTime() / 1e3
        : 0;
  }

  private static double now() {
    return System.nanoTime() / 1e9;
  }
}
