package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.teacher.internal.Budget;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Fit;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.preparation.Moments;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Lowers γ until the graph term does little harm to rows that the dictionary has not seen. The
 * papers' values suit digits and faces; on less clustered data they can empty every code.
 */
final class GammaSearch {
  private static final double MORE_EMPTY = 0.005;
  private static final double LOST_ENERGY = 0.1;
  private static final double LOST_VARIANCE = 0.25;
  private static final int TRIALS = 30;
  private static final Budget ROUGH = new Budget(1e-3, Budget.EXACT.steps());

  private GammaSearch() {}

  /**
   * The task at the largest harmless γ, up to its own.
   *
   * @param held the rows to judge by; if there are none, all are used
   */
  static CodingTask lower(CodingTask task, TrainingGraph graph, int[] held, Run run) {
    int[] judged = held.length > 0 ? held : IntStream.range(0, task.rows().rows()).toArray();
    Matrix rows = task.rows().select(judged);
    Run quiet = run.quiet();
    SparseMatrix lassoCodes = Solvers.solve(task.lasso(), quiet).codes();
    Fit lasso =
        Fit.of(
            task.problem().lasso().method(),
            task.dictionary().atoms(),
            rows,
            lassoCodes.select(judged),
            quiet);
    double allowed = lasso.error() + allowance(lasso, Moments.of(rows));
    double first = task.problem().gamma();
    double gamma = first;
    for (int trial = 1; gamma > 0; trial++) {
      CodingTask whole = task.withProblem(task.problem().withGamma(gamma));
      SparseMatrix codes =
          Solvers.solve(whole.withStart(lassoCodes).withBudget(ROUGH), quiet).codes();
      CodingTask fresh = graph.asNew(whole, judged, codes);
      Fit coupled = Fit.of(fresh, codes.select(judged), quiet);
      Fit tied = Fit.of(fresh, Solvers.solve(fresh, quiet).codes(), quiet);
      if (Math.max(coupled.empty(), tied.empty()) <= lasso.empty() + MORE_EMPTY
          && tied.error() <= allowed) {
        break;
      }
      gamma = trial == TRIALS ? 0 : oneDigit(first * Math.pow(10, -trial / 2.0));
    }
    if (gamma < first) {
      run.listener()
          .notice(
              String.format(
                  Locale.ROOT,
                  "lowered gamma from %s to %s, since more would spoil the codes; --gamma sets it",
                  first,
                  BigDecimal.valueOf(gamma).stripTrailingZeros()));
    }
    return task.withProblem(task.problem().withGamma(gamma));
  }

  /** How much more squared error than the lasso's is harmless. */
  private static double allowance(Fit lasso, Moments moments) {
    double ofEnergy = LOST_ENERGY * Math.max(0, moments.energy() - lasso.error());
    double ofVariance = LOST_VARIANCE * Math.max(moments.variance() - lasso.error(), lasso.error());
    return Math.min(ofEnergy, ofVariance) + 1e-6 * moments.energy();
  }

  private static double oneDigit(double value) {
    return BigDecimal.valueOf(value).round(new MathContext(1)).doubleValue();
  }
}
