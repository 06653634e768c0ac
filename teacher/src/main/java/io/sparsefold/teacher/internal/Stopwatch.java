package io.sparsefold.teacher.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.models.internal.Coder;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Times jobs once the JIT has done its work. They take turns, so that a busy machine slows all
 * alike, until a round passes in which little was compiled and none got faster.
 */
public final class Stopwatch {
  /** The rows of a batch that is enough to time a coder. */
  private static final int ROWS = 512;

  private static final double TURN_SECONDS = 0.02;
  private static final double LIMIT_SECONDS = 8;
  private static final int MAX_ROUNDS = 20;

  /** A gain, or a share of time spent compiling, that is too small to matter. */
  private static final double SLIGHT = 0.05;

  private Stopwatch() {}

  /** Each coder's time for a row of a batch of some of these, on one thread. */
  public static double[] microseconds(List<Coder> coders, Matrix rows, ExecutionContext context) {
    Matrix timed = rows.select(Shuffle.sample(rows.rows(), ROWS, new SplittableRandom(0)));
    List<Runnable> jobs =
        coders.stream()
            .<Runnable>map(one -> () -> one.code(timed, ExecutionContext.SERIAL))
            .toList();
    jobs.forEach(Runnable::run); // This builds the index of a coder that has one.
    return Arrays.stream(seconds(jobs, context)).map(time -> 1e6 * time / timed.rows()).toArray();
  }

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
