package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.internal.kernels.Proximal;

/**
 * Beck and Teboulle's FISTA on one row: the "PFISTA" of Jiang, Qiao and Zhang, "Speeding up graph
 * regularized sparse coding by dual gradient ascent". The momentum restarts when it points uphill.
 *
 * <p>The pull is affine in the code, so it is extrapolated too, and a step needs one product.
 */
final class Fista implements RowSolver {
  private final RowSubproblem row;
  private final Momentum momentum = new Momentum();
  private final float[] lastCode;
  private final float[] lastPull;
  private final float[] ahead;
  private final float[] pullAhead;
  private final float[] move;

  Fista(RowSubproblem row) {
    this.row = row;
    lastCode = row.newVector();
    lastPull = row.newVector();
    ahead = row.newVector();
    pullAhead = row.newVector();
    move = row.newVector();
  }

  @Override
  public void solve(float goal, int steps) {
    float rate = 1 / (row.iterate.lipschitz() + row.stiffness);
    momentum.restart();
    float weight = 0;
    for (int step = 0; step < steps; step++) {
      Proximal.toward(row.code, lastCode, -weight, ahead);
      Proximal.toward(row.pull, lastPull, -weight, pullAhead);
      row.copy(row.code, lastCode);
      row.copy(row.pull, lastPull);
      row.proximal.step(ahead, pullAhead, rate, row.code);
      if (row.refit() <= goal) {
        return;
      }
      Proximal.mix(1, row.code, -1, lastCode, move);
      Proximal.mix(1, row.code, -1, ahead, ahead);
      if (row.dot(move, ahead) < 0) {
        momentum.restart();
      }
      weight = momentum.next();
    }
  }
}
