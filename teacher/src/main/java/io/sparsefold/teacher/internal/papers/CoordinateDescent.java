package io.sparsefold.teacher.internal.papers;

import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.teacher.internal.convex.RowSolver;
import io.sparsefold.teacher.internal.convex.RowSubproblem;

/**
 * Cyclic coordinate descent on one row: the "CCD" of Jiang, Qiao and Zhang, "Speeding up graph
 * regularized sparse coding by dual gradient ascent". Only a changed coefficient costs a row of
 * DDᵀ.
 */
record CoordinateDescent(RowSubproblem row) implements RowSolver {
  @Override
  public void solve(float goal, int steps) {
    PackedMatrix gram = row.state.dictionary.gram();
    float[] code = row.code;
    for (int step = 0; step < steps; step++) {
      for (int k = 0; k < gram.rows(); k++) {
        if (code[k] == 0 && Math.abs(row.negGradient[k]) <= row.proximal.ceiling()) {
          continue;
        }
        float curvature = gram.get(k, k) + row.ridge;
        float best =
            curvature > 0 ? row.proximal.step(code[k], row.negGradient[k], 1 / curvature) : 0;
        gram.addRow(k, code[k] - best, row.negGradient);
        code[k] = best;
      }
      if (row.refit() <= goal) {
        return;
      }
    }
  }
}
