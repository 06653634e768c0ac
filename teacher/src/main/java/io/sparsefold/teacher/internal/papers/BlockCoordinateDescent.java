package io.sparsefold.teacher.internal.papers;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.teacher.internal.convex.IterativeMethod;
import io.sparsefold.teacher.internal.convex.SolverState;

/**
 * Updates one atom's coefficient in all rows at once, then the next atom's: equation 4 of Liu,
 * Wang, Shen, Zhang and Wang, "Blockwise coordinate descent schemes for sparse representation".
 *
 * <p>The paper has unit atoms and no graph. Here each row divides by the atom's energy plus its
 * ridge, and sees its neighbours' coefficients as they were before the block. That still never
 * raises the objective, because twice the degrees bound the Laplacian.
 */
final class BlockCoordinateDescent implements IterativeMethod {
  /** The threads synchronise after every atom, so a thread needs many rows to gain anything. */
  private static final int BLOCK = 2048;

  /** The smallest changes are lost in the running products, which are renewed this often. */
  private static final int REFRESH_INTERVAL = 8;

  private final SolverState state;
  private final ExecutionContext context;
  private final float[] before;
  private int passes;

  BlockCoordinateDescent(SolverState state, ExecutionContext context) {
    this.state = state;
    this.context = context;
    before = new float[state.size];
  }

  @Override
  public double pass() {
    for (int k = 0; k < state.dictionary.size(); k++) {
      int atom = k;
      for (int i = 0; i < before.length; i++) {
        before[i] = state.codes[i][atom];
      }
      context.blocks(state.size, BLOCK, (from, to) -> update(atom, from, to));
    }
    return ++passes % REFRESH_INTERVAL == 0 ? state.certify(context) : state.residual(context);
  }

  private void update(int atom, int from, int to) {
    PackedMatrix gram = state.dictionary.gram();
    float energy = gram.get(atom, atom);
    for (int i = from; i < to; i++) {
      float ridge = state.ridge[i];
      float negGradient =
          state.targets[i][atom] - state.fitted[i][atom] - ridge * before[i] + neighborTerm(i);
      float curvature = energy + ridge;
      float after = curvature > 0 ? state.proximal.step(before[i], negGradient, 1 / curvature) : 0;
      if (after != before[i]) {
        state.codes[i][atom] = after;
        gram.addRow(atom, after - before[i], state.fitted[i]);
      }
    }
  }

  private float neighborTerm(int row) {
    Graph graph = state.graph;
    if (graph == null) {
      return 0;
    }
    int[] neighbors = graph.neighbors()[row];
    float[] weights = graph.weights()[row];
    float sum = 0;
    for (int e = 0; e < neighbors.length; e++) {
      sum += weights[e] * before[neighbors[e]];
    }
    return (float) state.task.problem().gamma() * sum;
  }
}
