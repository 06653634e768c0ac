package io.sparsefold.teacher.internal.preparation;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.MaskedSolver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses λ and the ridge by hiding a tenth of some rows' values, and seeing how well codes of the
 * rest predict them.
 */
public final class HiddenValues {
  private static final double SHARE = 0.1;

  /** Enough hidden values to tell neighbouring settings apart. Few rows are used several times. */
  private static final int VALUES = 3000;

  private static final int LEAST_ROWS = 32;
  private static final double[] RIDGES = {1, 0.3, 0.1, 0.03, 0.01, 0.003, 0};

  /** The values of λ that are tried, for rows and atoms of length 1. */
  private static final double[] LAMBDAS = {
    0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 5e-4, 2e-4, 1e-4
  };

  private static final StoppingCriterion ROUGH = new StoppingCriterion(2e-5, 2000);

  private final List<Trial> trials = new ArrayList<>();
  private final Map<Problem, Double> errors = new HashMap<>();
  private final double scale;
  private final ExecutionContext context;

  private record Trial(MaskedSolver solver, DenseMatrix known, DenseMatrix shown) {}

  /**
   * Hides values of the rows of some tasks, whose atoms should not have been learned from them.
   *
   * @param offset as {@link MaskedSolver} takes it
   */
  public HiddenValues(
      List<CodingTask> tasks, float @Nullable [] offset, long seed, ExecutionContext context) {
    this.context = context;
    SplittableRandom random = new SplittableRandom(seed);
    double energy = 0;
    for (CodingTask task : tasks) {
      int width = task.rows().columns();
      int count = (int) Math.max(LEAST_ROWS, VALUES / Math.max(1, SHARE * width)) / tasks.size();
      int[] order = Shuffle.order(task.rows().rows(), random);
      DenseMatrix known =
          task.rows()
              .select(IntStream.range(0, count).map(i -> order[i % order.length]).toArray())
              .toDense();
      DenseMatrix shown = RowOps.map(known, row -> hide(row, random));
      trials.add(new Trial(new MaskedSolver(task.dictionary(), offset), known, shown));
      energy +=
          Moments.of(known).energy() * Math.pow(task.dictionary().longest(), 2) / tasks.size();
    }
    scale = energy > 0 ? Math.pow(10, Math.rint(Math.log10(energy) / 2)) : 1;
  }

  /** The lasso with the λ, and if asked the ridge, that predicts best. The listener is told. */
  public Problem best(Problem start, boolean withRidge) {
    double[] lambdas =
        Arrays.stream(LAMBDAS).map(share -> Defaults.oneDigit(share * scale)).toArray();
    Problem best = start.withLambda(lambdas[4]);
    for (Problem before = null; !best.equals(before); ) {
      Problem from = best;
      before = best;
      Problem tuned = descend(lambdas, from.lambda(), from::withLambda);
      best =
          withRidge
              ? descend(RIDGES, tuned.ridge(), ridge -> tuned.withPenalty(tuned.lambda(), ridge))
              : tuned;
    }
    context.notice(
        "lambda %s%s predicts hidden values best; `lambda` sets it",
        MessageText.label(best.lambda()),
        best.ridge() > 0 ? " with ridge " + MessageText.label(best.ridge()) : "");
    return best;
  }

  /**
   * Walks along falling values while the error falls. Of equal errors, that of the smaller value
   * wins.
   */
  private Problem descend(double[] values, double start, DoubleFunction<Problem> posed) {
    int at = Arrays.stream(values).boxed().toList().indexOf(start);
    while (at + 1 < values.length
        && error(posed.apply(values[at + 1])) <= error(posed.apply(values[at]))) {
      at++;
    }
    while (at > 0 && error(posed.apply(values[at - 1])) < error(posed.apply(values[at]))) {
      at--;
    }
    return posed.apply(values[at]);
  }

  private double error(Problem problem) {
    return errors.computeIfAbsent(
        problem, key -> trials.stream().mapToDouble(trial -> error(trial, key)).sum());
  }

  private double error(Trial trial, Problem problem) {
    context.progress("choosing lambda", 0, 1);
    SparseMatrix codes = trial.solver.solve(problem, trial.shown, ROUGH, context).codes();
    double sum = 0;
    for (int i = 0; i < codes.rows(); i++) {
      float[] shown = trial.shown.row(i);
      float[] predicted = trial.solver.approximate(shown, codes.row(i));
      float[] known = Gaps.filled(trial.known.row(i), predicted);
      sum += Kernels.squaredDistance(Gaps.filled(shown, predicted), known, known.length);
    }
    return sum;
  }

  /** A copy of a row with a share of its values hidden, and at least one. */
  private static float[] hide(float[] row, SplittableRandom random) {
    float[] shown = row.clone();
    for (int j : Shuffle.sample(row.length, (int) Math.max(1, SHARE * row.length), random)) {
      shown[j] = Float.NaN;
    }
    return shown;
  }
}
