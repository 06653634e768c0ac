package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ReconstructionStats;
import io.sparsefold.teacher.internal.preparation.Defaults;
import io.sparsefold.teacher.internal.preparation.Moments;

/**
 * Lowers γ until the graph term adds little error on rows that the dictionary has not seen. The
 * papers' values suit digits and faces; on less clustered data they can empty every code.
 */
final class GammaSearch {
  // What counts as harmless, beside the lasso on the same rows.
  private static final double MAX_EXTRA_EMPTY = 0.005;
  private static final double MAX_LOST_ENERGY = 0.1;
  private static final double MAX_LOST_VARIANCE = 0.25;
  private static final int TRIALS = 30;
  private static final StoppingCriterion ROUGH =
      new StoppingCriterion(1e-3, StoppingCriterion.EXACT.steps());

  private GammaSearch() {}

  /** The largest harmless γ, up to the subproblem's own. */
  static double lower(LocalSubproblem local, ExecutionContext context) {
    CodingTask task = local.batch();
    Matrix rows = task.rows().slice(0, local.judged());
    ExecutionContext quiet = context.quiet();
    SparseMatrix start = task.lasso().codes(quiet);
    CodingTask alone = CodingTask.of(task.dictionary(), task.problem().lasso(), rows);
    ReconstructionStats lasso = ReconstructionStats.of(alone, start.slice(0, rows.rows()), quiet);
    double allowed = lasso.error() + allowance(lasso, Moments.of(rows));
    double first = task.problem().gamma();
    double gamma = first;
    for (int tried = 1; gamma > 0; tried++) {
      Problem problem = task.problem().withGamma(gamma);
      SparseMatrix codes =
          task.withProblem(problem).withStart(start).withStopping(ROUGH).codes(quiet);
      CodingTask heldOutTask = alone.withProblem(problem).withReference(local.oneWay(), codes);
      ReconstructionStats coupled =
          ReconstructionStats.of(heldOutTask, codes.slice(0, rows.rows()), quiet);
      ReconstructionStats tied =
          ReconstructionStats.of(heldOutTask, heldOutTask.codes(quiet), quiet);
      if (Math.max(coupled.empty(), tied.empty()) <= lasso.empty() + MAX_EXTRA_EMPTY
          && tied.error() <= allowed) {
        break;
      }
      gamma = tried == TRIALS ? 0 : Defaults.oneDigit(first * Math.pow(10, -tried / 2.0));
    }
    if (gamma < first) {
      context.notice(
          "lowered gamma from %s to %s, since more would spoil the codes; `gamma` sets it",
          first, MessageText.label(gamma));
    }
    return gamma;
  }

  /** How much more squared error than the lasso's is harmless. */
  private static double allowance(ReconstructionStats lasso, Moments moments) {
    double ofEnergy = MAX_LOST_ENERGY * Math.max(0, moments.energy() - lasso.error());
    double ofVariance =
        MAX_LOST_VARIANCE * Math.max(moments.variance() - lasso.error(), lasso.error());
    return Math.min(ofEnergy, ofVariance) + 1e-6 * moments.energy();
  }
}
