package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.updates.OnlineStatistics;
import java.util.function.Function;

/**
 * The step of Mairal, Bach, Ponce and Sapiro (2009): it adds a batch to decaying sums, and fits the
 * atoms to those.
 */
final class StatisticsLearner implements OnlineLearning.Learner {
  /** Codes may miss their optimality conditions by this share of λ: the atoms hardly notice. */
  private static final double TOLERANCE_SHARE = 0.2;

  /** Bounds the cost of a λ so small that codes are dense, which is cubic in their nonzeros. */
  private static final int STEPS = 160;

  private final OnlineSchedule schedule;
  private final OnlineStatistics statistics;
  private final double longestRow;
  private final int steps;

  StatisticsLearner(CodingTask task, OnlineSchedule schedule, int nonzeros) {
    this.schedule = schedule;
    this.statistics = new OnlineStatistics(task.dictionary().size(), task.dictionary().width());
    this.longestRow = LambdaSearch.largestUseful(task.rows());
    this.steps = Math.max(STEPS, 2 * Math.max(nonzeros, task.problem().nonzeros()));
  }

  @Override
  public Function<Matrix, SparseMatrix> coder(CodingTask task) {
    double relativeLambda = longestRow > 0 ? task.problem().lambda() / longestRow : 0;
    StoppingCriterion stopping =
        new StoppingCriterion(
            TOLERANCE_SHARE * Math.max(0.005, Math.min(0.1, relativeLambda)), steps);
    return rows -> task.withRows(rows).withStopping(stopping).codes(ExecutionContext.SERIAL);
  }

  @Override
  public DenseMatrix update(
      DenseMatrix atoms, OnlineLearning.Batch batch, double left, ExecutionContext context) {
    statistics.decay(schedule.forgettingFactor(batch.step()));
    statistics.add(batch.rows(), batch.codes());
    return statistics.descend(atoms);
  }

  @Override
  public double patience(OnlineLearning.Batch batch) {
    return Math.min(schedule.batches(), 16);
  }

  @Override
  public void forget(int atom) {
    statistics.forget(atom);
  }
}
