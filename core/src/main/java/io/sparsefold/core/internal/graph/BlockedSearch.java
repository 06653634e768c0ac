package io.sparsefold.core.internal.graph;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;

/** Exact search by brute force: blocks of queries against cache-sized blocks of reference rows. */
final class BlockedSearch implements NeighborIndex {
  private static final int QUERIES = 64;
  private static final int REFERENCES = 240;

  private final Matrix reference;
  private final PackedMatrix[] blocks;
  private final float[] energies;

  BlockedSearch(Matrix reference, Run run) {
    this.reference = reference;
    this.blocks = new PackedMatrix[(reference.rows() + REFERENCES - 1) / REFERENCES];
    this.energies = new float[reference.rows()];
    run.blocks(
        reference.rows(),
        REFERENCES,
        (from, to) -> {
          blocks[from / REFERENCES] = PackedMatrix.transposeOf(reference.slice(from, to));
          for (int i = from; i < to; i++) {
            energies[i] = energy(reference, i);
          }
        });
  }

  @Override
  public Neighbors search(Matrix queries, int k, Run run) {
    return search(queries, Math.min(k, reference.rows()), false, run);
  }

  @Override
  public Neighbors searchSelf(int k, Run run) {
    return search(reference, Math.max(0, Math.min(k, reference.rows() - 1)), true, run);
  }

  private Neighbors search(Matrix queries, int k, boolean self, Run run) {
    int[][] indices = new int[queries.rows()][k];
    float[][] distances = new float[queries.rows()][k];
    run.blocks(
        k == 0 ? 0 : queries.rows(),
        QUERIES,
        (from, to) -> {
          float[][] products = new float[to - from][REFERENCES];
          for (int i = from; i < to; i++) {
            Arrays.fill(distances[i], Float.POSITIVE_INFINITY);
          }
          for (int b = 0; b < blocks.length; b++) {
            blocks[b].multiply(queries, from, to, products);
            for (int i = from; i < to; i++) {
              float energy = energy(queries, i);
              for (int c = 0; c < blocks[b].columns(); c++) {
                int j = b * REFERENCES + c;
                float distance = energy + energies[j] - 2 * products[i - from][c];
                if (distance < distances[i][k - 1] && !(self && i == j)) {
                  insert(j, Math.max(0, distance), indices[i], distances[i]);
                }
              }
            }
          }
        });
    return new Neighbors(indices, distances);
  }

  private static void insert(int index, float distance, int[] indices, float[] distances) {
    int at = indices.length - 1;
    if (distance >= distances[at]) {
      return;
    }
    for (; at > 0 && distances[at - 1] > distance; at--) {
      indices[at] = indices[at - 1];
      distances[at] = distances[at - 1];
    }
    indices[at] = index;
    distances[at] = distance;
  }

  private static float energy(Matrix rows, int i) {
    float[] values =
        rows instanceof SparseMatrix sparse ? sparse.row(i).values() : ((DenseMatrix) rows).row(i);
    return Kernels.dot(values, values, values.length);
  }
}
