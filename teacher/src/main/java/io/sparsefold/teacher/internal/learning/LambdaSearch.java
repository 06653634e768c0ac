package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ReconstructionStats;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Finds λ from what it should do. */
final class LambdaSearch {
  private static final int ROWS = 2048;
  private static final int TRIALS = 14;
  private static final double CLOSE = 0.015;

  /** How far λ may move for a graph method, whose γ also decides the number of nonzeros. */
  private static final double GRAPH_RANGE = 4;

  private static final double RANGE = 1e4;
  static final StoppingCriterion ROUGH =
      new StoppingCriterion(1e-4, StoppingCriterion.EXACT.steps());

  private LambdaSearch() {}

  /** The λ from which every code is empty, whatever atoms of length 1 are learned. */
  static double largestUseful(Matrix rows) {
    double largest = 0;
    for (int i = 0; i < rows.rows(); i++) {
      float energy = Kernels.squaredLength(rows, i);
      largest = energy > largest ? energy : largest; // A row with gaps has none.
    }
    return Math.sqrt(largest);
  }

  /** The λ from which every code is empty, for a fixed dictionary. */
  static double largestUseful(
      Dictionary dictionary, Matrix rows, boolean nonNegative, ExecutionContext context) {
    double[] largest = new double[rows.rows()];
    dictionary.correlate(
        rows,
        context,
        () ->
            (from, to, correlations) -> {
              for (int row = from; row < to; row++) {
                for (float value : correlations[row - from]) {
                  largest[row] = Math.max(largest[row], nonNegative ? value : Math.abs(value));
                }
              }
            });
    return Arrays.stream(largest).max().orElse(0);
  }

  /** The task at the λ, near its own, whose codes come closest to so many nonzeros on average. */
  static CodingTask forNonzeros(CodingTask task, int wanted, ExecutionContext context) {
    return forNonzeros(task, problem -> nonzeros(task.withProblem(problem), context), wanted);
  }

  /**
   * The same, where the nonzeros are counted in other tasks. It says which λ was found, and warns
   * if that misses.
   */
  static CodingTask settled(
      CodingTask task,
      Function<Problem, List<CodingTask>> judged,
      int wanted,
      ExecutionContext context) {
    ToDoubleFunction<Problem> nonzeros =
        problem ->
            judged.apply(problem).stream()
                .mapToDouble(one -> nonzeros(one, context))
                .average()
                .orElseThrow();
    CodingTask found = forNonzeros(task, nonzeros, wanted);
    double reached = nonzeros.applyAsDouble(found.problem());
    String said =
        String.format(
            Locale.ROOT,
            "lambda %.3g gives %.1f nonzeros a row",
            found.problem().lambda(),
            reached);
    if (Math.abs(reached / wanted - 1) <= 0.15) {
      context.notice(said);
    } else {
      String cure = task.graph() == null ? "use `method=omp`" : "lower `gamma`";
      context.warning("%s, the nearest to %d that was found: %s", said, wanted, cure);
    }
    return found;
  }

  private static CodingTask forNonzeros(
      CodingTask task, ToDoubleFunction<Problem> nonzeros, int wanted) {
    double range = task.graph() == null ? RANGE : GRAPH_RANGE;
    double lambda = task.problem().lambda();
    double low = lambda / range;
    double high = lambda * range;
    double best = lambda;
    double leastMiss = Double.POSITIVE_INFINITY;
    for (int trial = 0; trial < TRIALS && leastMiss > CLOSE && high > 1.02 * low; trial++) {
      double ratio = nonzeros.applyAsDouble(task.problem().withLambda(lambda)) / wanted;
      if (Math.abs(ratio - 1) < leastMiss) {
        leastMiss = Math.abs(ratio - 1);
        best = lambda;
      }
      if (ratio > 1) {
        low = lambda;
      } else {
        high = lambda;
      }
      // The count goes roughly as 1/√λ. Bisection takes over when that guess leaves the bracket.
      double guess = lambda * Math.max(0.1, ratio * ratio);
      lambda = trial < 4 && guess > low && guess < high ? guess : Math.sqrt(low * high);
    }
    return task.withProblem(task.problem().withLambda(best));
  }

  /** The problem with λ moved a little, so that codes like these get nearer to so many nonzeros. */
  static Problem steered(Problem problem, SparseMatrix codes, int wanted) {
    double ratio = (double) codes.nonzeros() / codes.rows() / wanted;
    return problem.withLambda(problem.lambda() * Math.sqrt(Math.max(0.9, Math.min(1.1, ratio))));
  }

  /** Warns, before the long work starts, of a λ at which wide rows get dense codes. */
  static void warnIfTiny(
      double lambda, Dictionary dictionary, Matrix rows, ExecutionContext context) {
    double longest = largestUseful(rows);
    if (lambda < 5e-4 * longest && Math.min(dictionary.size(), dictionary.width()) > 64) {
      context.warning(
          "lambda %s is tiny beside rows of length up to %.3g, so codes will be dense and"
              + " slow to find: use `lambdaFraction`, `nonzeros` or `normalize=true`",
          lambda, longest);
    }
  }

  private static double nonzeros(CodingTask task, ExecutionContext context) {
    CodingTask trial = task.withStopping(ROUGH);
    long count = task.rows().rows();
    if (task.graph() == null && count > ROWS) {
      int[] spread = IntStream.range(0, ROWS).map(i -> (int) (i * count / ROWS)).toArray();
      trial = task.withRows(task.rows().select(spread));
    }
    return ReconstructionStats.of(trial, trial.codes(context.quiet()), context).nonzeros();
  }
}
