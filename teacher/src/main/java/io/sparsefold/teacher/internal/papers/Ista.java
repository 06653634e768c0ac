package io.sparsefold.teacher.internal.papers;

import io.sparsefold.teacher.internal.convex.RowSolver;
import io.sparsefold.teacher.internal.convex.RowSubproblem;

/** Iterative shrinkage: gradient steps of length 1/L, each followed by soft thresholding. */
record Ista(RowSubproblem row) implements RowSolver {
  @Override
  public void solve(float goal, int steps) {
    float rate = 1 / (row.state.lipschitz() + row.ridge);
    for (int step = 0; step < steps; step++) {
      row.proximal.step(row.code, row.negGradient, rate, row.code);
      if (row.refit() <= goal) {
        return;
      }
    }
  }

  @Override
  public int stepsInSweep() {
    return 1;
  }
}
