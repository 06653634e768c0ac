package io.sparsefold.teacher.internal.papers;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.lasso.GrowingInverse;
import io.sparsefold.models.internal.lasso.Pivot;
import io.sparsefold.teacher.internal.convex.RowSolver;
import io.sparsefold.teacher.internal.convex.RowSubproblem;
import java.util.Arrays;

/**
 * Feature-sign search on one row: steps 2 to 5 of Algorithm 1 in Zheng et al., "Graph regularized
 * sparse coding for image representation". It starts from the row's code and not from zero, and
 * updates the active set's inverse as atoms come and go.
 */
final class FeatureSign implements RowSolver {
  /** The least share of an atom's energy that counts as lying outside the active atoms' span. */
  private static final double INDEPENDENT = 1e-6;

  private final RowSubproblem row;
  private final PackedMatrix gram;
  private final boolean nonNegative;
  private final float lambda;
  private final GrowingInverse inverse;
  private final float[] zeros;

  /** 1 for an atom that may be activated, else 0. */
  private final float[] inactive;

  // One value for each active atom.
  private final int[] atoms;
  private final float[] signs;
  private final float[] values;
  private final double[] slack;
  private final double[] direction;
  private int size;

  FeatureSign(RowSubproblem row) {
    this.row = row;
    gram = row.state.dictionary.gram();
    nonNegative = row.state.task.problem().nonNegative();
    lambda = row.proximal.ceiling();
    inverse = new GrowingInverse(gram.rows());
    zeros = row.newVector();
    inactive = row.newVector();
    atoms = new int[row.length];
    signs = row.newVector();
    values = row.newVector();
    slack = inverse.newVector();
    direction = inverse.newVector();
  }

  @Override
  public void solve(float goal, int steps) {
    initialize();
    boolean settled = size == 0;
    for (int step = 0; step < steps; step++) {
      if (settled) {
        activateWorst(goal);
      }
      settled = featureSignStep();
      if (row.refit() <= goal) {
        return;
      }
    }
  }

  private void initialize() {
    inverse.clear();
    size = 0;
    Arrays.fill(inactive, 1);
    if (row.state.graph == null && row.state.task.start() == null) {
      // The neighbours' mean has many wrong atoms, and dropping them costs more than starting anew.
      Arrays.fill(row.code, 0);
      row.refit();
    }
    int count = Kernels.nonzeros(row.code, row.length, atoms, values);
    boolean dropped = false;
    for (int i = 0; i < count; i++) {
      if (!activate(atoms[i], Math.signum(values[i]), false)) {
        row.code[atoms[i]] = 0;
        dropped = true;
      }
    }
    if (dropped) {
      row.refit();
    }
  }

  /** Step 3. */
  private void activateWorst(float goal) {
    int worst = Pivot.find(row.negGradient, zeros, nonNegative, lambda, inactive, row.length);
    if (Pivot.violation(worst) > goal / 2) {
      activate(Pivot.atom(worst), Math.signum(row.negGradient[Pivot.atom(worst)]), true);
    }
  }

  /** A dependent atom can be forced in: the next line search then pushes another one out. */
  private boolean activate(int atom, float sign, boolean force) {
    for (int i = 0; i < size; i++) {
      slack[i] = gram.get(atom, atoms[i]);
    }
    inverse.multiply(slack, direction);
    double energy = gram.get(atom, atom) + row.ridge;
    double left = energy;
    for (int i = 0; i < size; i++) {
      left -= slack[i] * direction[i];
    }
    if (!force && left <= INDEPENDENT * energy) {
      return false;
    }
    inverse.append(direction, Math.max(left, INDEPENDENT * energy));
    inactive[atom] = 0;
    atoms[size] = atom;
    signs[size++] = sign;
    return true;
  }

  /** Step 4. Returns whether the signs held, so that the active coefficients are now optimal. */
  private boolean featureSignStep() {
    for (int i = 0; i < size; i++) {
      values[i] = row.code[atoms[i]];
      slack[i] = (double) row.negGradient[atoms[i]] - lambda * signs[i];
    }
    inverse.multiply(slack, direction);
    double length = lineSearch();
    boolean held = true;
    for (int i = size - 1; i >= 0; i--) {
      float moved = crossing(i) == length ? 0 : (float) (values[i] + length * direction[i]);
      held &= moved * signs[i] > 0;
      row.code[atoms[i]] = nonNegative ? Math.max(0, moved) : moved;
      signs[i] = Math.signum(row.code[atoms[i]]);
      if (signs[i] == 0) {
        inverse.remove(i);
        inactive[atoms[i]] = 1;
        atoms[i] = atoms[--size];
        signs[i] = signs[size];
      }
    }
    return held || size == 0;
  }

  /** The best of the full step and the points where a coefficient changes sign. */
  private double lineSearch() {
    double curvature = 0;
    double end = 1;
    for (int i = 0; i < size; i++) {
      curvature += direction[i] * slack[i];
      end = nonNegative ? Math.min(end, crossing(i)) : end;
    }
    double best = end;
    double lowest = change(end, curvature);
    for (int i = 0; i < size; i++) {
      double length = crossing(i);
      double change = length < end ? change(length, curvature) : lowest;
      if (change < lowest) {
        best = length;
        lowest = change;
      }
    }
    return best;
  }

  private double crossing(int i) {
    return direction[i] * signs[i] < 0 ? -values[i] / direction[i] : Double.POSITIVE_INFINITY;
  }

  /** The objective's change: that of the quadratic for fixed signs, plus the cost of flips. */
  private double change(double length, double curvature) {
    double flipped = 0;
    for (int i = 0; i < size; i++) {
      flipped += Math.max(0, -signs[i] * (values[i] + length * direction[i]));
    }
    return curvature * length * (length / 2 - 1) + 2 * flipped * lambda;
  }
}
