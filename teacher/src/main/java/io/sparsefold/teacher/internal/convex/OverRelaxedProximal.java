package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.lasso.ActiveSetCoder;
import io.sparsefold.models.internal.lasso.Precision;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Our GraphSC solver: over-relaxed sweeps of proximal steps in a metric that fits each row.
 *
 * <p>What keeps gradient steps short is one direction: the atoms that a row uses all resemble that
 * row. So a step is taken in the metric hI + κuuᵀ, where u = zDDᵀ and κ = 1/(u·z) give that
 * direction its true curvature, and h follows the far smaller curvature that remains. The step in
 * such a metric is a plain one with the gradient corrected along u, by a multiplier that solves one
 * scalar equation.
 *
 * <p>Over a batch graph, h counts only 1/ω of the ridge, which carries changes across the graph as
 * successive over-relaxation does. A step that would not lower the objective is tried again with a
 * larger h. A row whose ridge is too small for gradient steps is solved exactly, by the active set.
 */
final class OverRelaxedProximal implements RowSolver {
  private static final float OMEGA = 1.8f;

  /** How fast the remembered curvature may fall. */
  private static final float DECAY = 0.7f;

  /** The share of the largest move that still descends, which a step may use. */
  private static final float SUFFICIENT_DECREASE = 0.98f;

  private static final int MAX_NEWTON_STEPS = 6;
  private static final int MAX_BACKTRACKS = 30;

  private final RowSubproblem row;
  private final float[] curvatures;
  private final float[] corrected;
  private final float[] next;
  private final float[] move;
  private final float[] moveFitted;
  private final float[] sums = new float[2];
  private @Nullable ActiveSetCoder activeSet;

  private OverRelaxedProximal(RowSubproblem row, float[] curvatures) {
    this.row = row;
    this.curvatures = curvatures;
    corrected = row.newVector();
    next = row.newVector();
    move = row.newVector();
    moveFitted = row.newVector();
  }

  static IterativeMethod start(SolverState state, ExecutionContext context) {
    float[] curvatures = new float[state.size];
    Arrays.fill(curvatures, 2 * state.dictionary.longest() * state.dictionary.longest());
    return new GaussSeidelSweep(state, context, row -> new OverRelaxedProximal(row, curvatures));
  }

  @Override
  public int stepsInSweep() {
    return 1;
  }

  @Override
  public void solve(float goal, int steps) {
    if (!row.state.hasLargeRidge(row.index)) {
      solveExactly();
      return;
    }
    for (int left = steps; left > 0; left--) {
      if (!step() || left == 1 || row.measure() <= goal) {
        return;
      }
    }
  }

  /** Returns whether the code moved. */
  private boolean step() {
    float energy = row.dot(row.code, row.fitted);
    float[] axis = energy > 0 ? row.fitted : row.linear;
    float kappa = 1 / (energy > 0 ? energy : emptyRowEnergy());
    float own = (float) row.state.task.problem().ridge();
    float ridgeInMetric = row.state.graph == null ? row.ridge : own + (row.ridge - own) / OMEGA;
    for (int backtrack = 0; backtrack < MAX_BACKTRACKS; backtrack++) {
      float assumed = curvatures[row.index];
      float multiplier = stepInMetric(assumed + ridgeInMetric, axis, kappa);
      float shift = sums[0];
      Proximal.mix(1, next, -1, row.code, move);
      float squared = row.dot(move, move);
      if (squared == 0) {
        return false;
      }
      row.fit(move, moveFitted);
      float quadraticTerm = row.dot(move, moveFitted);
      float seen = (quadraticTerm - kappa * shift * shift) / squared;
      float gain = (assumed + ridgeInMetric) * squared + multiplier * shift;
      if (quadraticTerm + row.ridge * squared <= 2 * SUFFICIENT_DECREASE * gain) {
        curvatures[row.index] = Math.max(DECAY * assumed, seen);
        row.copy(next, row.code);
        Kernels.addScaled(1, moveFitted, row.fitted, row.length);
        return true;
      }
      curvatures[row.index] = Math.max(2 * assumed + 0.01f * ridgeInMetric, seen);
    }
    return false;
  }

  /**
   * Finds the next code, by Newton's method on multiplier = κu·(next − z). Returns the multiplier.
   */
  private float stepInMetric(float diagonal, float[] axis, float kappa) {
    float multiplier = 0;
    for (int attempt = 1; ; attempt++) {
      Proximal.mix(-multiplier, axis, 1, row.negGradient, corrected);
      row.proximal.step(row.code, corrected, 1 / diagonal, next);
      Proximal.along(axis, row.code, next, sums);
      float miss = kappa * sums[0] - multiplier;
      if (Math.abs(miss) <= 0.1f * Math.abs(multiplier) || attempt == MAX_NEWTON_STEPS) {
        return multiplier;
      }
      multiplier += miss / (1 + kappa * sums[1] / diagonal);
    }
  }

  /** An empty code has no direction, so the row's own stands in, as long as its best atom shows. */
  private float emptyRowEnergy() {
    float length =
        Kernels.largestMagnitude(row.linear, row.length) / row.state.dictionary.longest();
    return Math.max(Float.MIN_NORMAL, length * length);
  }

  private void solveExactly() {
    if (activeSet == null) {
      activeSet =
          new ActiveSetCoder(
              row.state.dictionary, row.state.task.problem(), StoppingCriterion.EXACT);
    }
    SparseVector code = activeSet.solve(row.linear, row.ridge, row.sparse(row.code));
    if (activeSet.precision() == Precision.LOST) {
      row.state.losePrecision(row.index);
      return;
    }
    code.copyTo(row.code);
    row.fit(row.code, row.fitted);
  }
}
