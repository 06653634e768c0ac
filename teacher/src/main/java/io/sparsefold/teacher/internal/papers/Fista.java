package io.sparsefold.teacher.internal.papers;

import io.sparsefold.teacher.internal.convex.Proximal;
import io.sparsefold.teacher.internal.convex.RowSolver;
import io.sparsefold.teacher.internal.convex.RowSubproblem;

/**
 * Beck and Teboulle's FISTA on one row: the "PFISTA" of Jiang, Qiao and Zhang, "Speeding up graph
 * regularized sparse coding by dual gradient ascent". The momentum restarts when it points uphill.
 *
 * <p>The gradient is affine in the code, so it is extrapolated too, and a step needs one product.
 */
final class Fista implements RowSolver {
  private final RowSubproblem row;
  private final Momentum momentum = new Momentum();
  private final float[] lastCode;
  private final float[] lastNegGradient;
  private final float[] ahead;
  private final float[] negGradientAhead;
  private final float[] move;

  Fista(RowSubproblem row) {
    this.row = row;
    lastCode = row.newVector();
    lastNegGradient = row.newVector();
    ahead = row.newVector();
    negGradientAhead = row.newVector();
    move = row.newVector();
  }

  @Override
  public void solve(float goal, int steps) {
    float rate = 1 / (row.state.lipschitz() + row.ridge);
    momentum.restart();
    float weight = 0;
    for (int step = 0; step < steps; step++) {
      Proximal.toward(row.code, lastCode, -weight, ahead);
      Proximal.toward(row.negGradient, lastNegGradient, -weight, negGradientAhead);
      row.copy(row.code, lastCode);
      row.copy(row.negGradient, lastNegGradient);
      row.proximal.step(ahead, negGradientAhead, rate, row.code);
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
