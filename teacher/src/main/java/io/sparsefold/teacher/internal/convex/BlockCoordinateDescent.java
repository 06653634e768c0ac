package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.PackedMatrix;

/**
 * Updates one atom's coefficient in all rows at once, then the next atom's: equation 4 of Liu,
 * Wang, Shen, Zhang and Wang, "Blockwise coordinate descent schemes for sparse representation".
 *
 * <p>The paper has unit atoms and no graph. Here each row divides by the atom's energy plus its
 * stiffness, and sees its neighbours' coefficients as they were before the block. That still never
 * raises the objective, because twice the degrees bound the Laplacian.
 */
final class BlockCoordinateDescent implements IterativeMethod {
  /** Every atom makes the threads meet, so a thread needs many rows to gain anything. */
  private static final int BLOCK = 2048;

  /** The smallest changes are lost in the running products, which are renewed this often. */
  private static final int FRESH_EVERY = 8;

  private final SolverState iterate;
  private final ExecutionContext context;
  private final float[] before;
  private int passes;

  BlockCoordinateDescent(SolverState iterate, ExecutionContext context) {
    this.iterate = iterate;
    this.context = context;
    before = new float[iterate.size];
  }

  @Override
  public double pass() {
    for (int k = 0; k < iterate.dictionary.size(); k++) {
      int atom = k;
      for (int i = 0; i < before.length; i++) {
        before[i] = iterate.codes[i][atom];
      }
      context.blocks(iterate.size, BLOCK, (from, to) -> update(atom, from, to));
    }
    return ++passes % FRESH_EVERY == 0 ? iterate.certify(context) : iterate.residual(context);
  }

  private void update(int atom, int from, int to) {
    PackedMatrix gram = iterate.dictionary.gram();
    float energy = gram.get(atom, atom);
    for (int i = from; i < to; i++) {
      float stiffness = iterate.stiffness[i];
      float pull =
          iterate.targets[i][atom] - iterate.fitted[i][atom] - stiffness * before[i] + tie(i);
      float curvature = energy + stiffness;
      float after = curvature > 0 ? iterate.proximal.step(before[i], pull, 1 / curvature) : 0;
      if (after != before[i]) {
        iterate.codes[i][atom] = after;
        gram.addRow(atom, after - before[i], iterate.fitted[i]);
      }
    }
  }

  private float tie(int row) {
    Graph graph = iterate.graph;
    if (graph == null) {
      return 0;
    }
    int[] neighbors = graph.neighbors()[row];
    float[] weights = graph.weights()[row];
    float sum = 0;
    for (int e = 0; e < neighbors.length; e++) {
      sum += weights[e] * before[neighbors[e]];
    }
    return (float) iterate.task.problem().gamma() * sum;
  }
}
