package io.sparsefold.teacher.internal.papers;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.teacher.internal.convex.IterativeMethod;
import io.sparsefold.teacher.internal.convex.Proximal;
import io.sparsefold.teacher.internal.convex.RowSubproblem;
import io.sparsefold.teacher.internal.convex.SolverState;

/**
 * Beck and Teboulle's FISTA on all codes at once, restarted when the momentum points uphill.
 *
 * <p>Each row has its own step length, since twice the degrees bound a graph's Laplacian. The
 * gradient is affine in the codes, so it is extrapolated too, and a pass needs one product.
 */
final class MatrixFista implements IterativeMethod {
  private final SolverState state;
  private final ExecutionContext context;
  private final Momentum momentum = new Momentum();
  private final float[][] lastCodes;
  private final float[][] lastNegGradients;
  private final float[] agreements;
  private float weight;

  MatrixFista(SolverState state, ExecutionContext context) {
    this.state = state;
    this.context = context;
    lastCodes = state.newMatrix();
    lastNegGradients = state.newMatrix();
    agreements = new float[state.size];
  }

  @Override
  public double pass() {
    state.forEach(
        context,
        row -> {
          float[] ahead = row.newVector();
          float[] scratch = row.newVector();
          return () -> step(row, ahead, scratch);
        });
    state.exchange(lastCodes, context);
    double agreement = 0;
    for (float part : agreements) {
      agreement += part;
    }
    if (agreement < 0) {
      momentum.restart();
    }
    weight = momentum.next();
    return state.largestResidual();
  }

  /** Writes a row's next code over its last but one, which no other row reads. */
  private void step(RowSubproblem row, float[] ahead, float[] scratch) {
    float[] next = lastCodes[row.index];
    row.assess();
    Proximal.toward(row.code, next, -weight, ahead);
    Proximal.toward(row.negGradient, lastNegGradients[row.index], -weight, scratch);
    row.copy(row.negGradient, lastNegGradients[row.index]);
    float curvature = state.lipschitz() + (state.graph == null ? 1 : 2) * row.ridge;
    row.proximal.step(ahead, scratch, 1 / curvature, next);
    Proximal.mix(1, next, -1, row.code, scratch);
    Proximal.mix(1, next, -1, ahead, ahead);
    agreements[row.index] = curvature * row.dot(scratch, ahead);
  }
}
