package io.sparsefold.teacher.internal.papers;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.convex.IterativeMethod;
import io.sparsefold.teacher.internal.convex.Proximal;
import io.sparsefold.teacher.internal.convex.RowSubproblem;
import io.sparsefold.teacher.internal.convex.SolverState;
import java.util.Optional;

/**
 * Lines 3 to 7 of Algorithm GRSC-AL in Liu, Ying and Liang, "An efficient augmented Lagrangian
 * algorithm for graph regularized sparse coding in clustering".
 *
 * <p>The inner loop sets Y = ρ(X − ZD) + (1 − ρ)C, and takes a shrinkage step on all codes with Y
 * in the residual's place. The outer loop sets the multiplier C to Y. Both enter only through their
 * products with the atoms, so those are what is kept.
 */
final class AugmentedLagrangian implements IterativeMethod {
  private static final double PENALTY = 10;

  /** The paper leaves the inner loop's length open. */
  private static final int INNER_STEPS = 5;

  private final SolverState state;
  private final ExecutionContext context;
  private final float rho;
  private final float[][] multipliers;
  private final float[][] next;
  private int steps;

  AugmentedLagrangian(SolverState state, ExecutionContext context) {
    this.state = state;
    this.context = context;
    rho = (float) (1 - 1 / (1 + PENALTY * state.task.problem().lambda()));
    multipliers = state.newMatrix();
    next = state.newMatrix();
    for (int i = 0; state.task.start() != null && i < state.size; i++) {
      Proximal.mix(1, state.targets[i], -1, state.fitted[i], multipliers[i]);
    }
  }

  static Optional<String> whyNot(CodingTask task) {
    return task.problem().lambda() > 0
        ? Optional.empty()
        : Optional.of("it divides the objective by `lambda`, which is 0");
  }

  @Override
  public double pass() {
    boolean endOfInnerLoop = ++steps % INNER_STEPS == 0;
    state.forEach(
        context,
        row -> {
          float[] lag = row.newVector();
          return () -> step(row, lag, endOfInnerLoop);
        });
    state.exchange(next, context);
    return state.largestResidual();
  }

  private void step(RowSubproblem row, float[] lag, boolean endOfInnerLoop) {
    row.assess();
    float[] multiplier = multipliers[row.index];
    Proximal.mix(1, row.fitted, -1, state.targets[row.index], lag);
    Kernels.addScaled(1, multiplier, lag, row.length); // C less the residual.
    Kernels.addScaled(1 - rho, lag, row.negGradient, row.length); // Y in place of the residual.
    float rate = 1 / (rho * state.lipschitz() + row.ridge);
    row.proximal.step(row.code, row.negGradient, rate, next[row.index]);
    if (endOfInnerLoop) {
      Kernels.addScaled(-rho, lag, multiplier, row.length); // C = Y.
    }
  }
}
