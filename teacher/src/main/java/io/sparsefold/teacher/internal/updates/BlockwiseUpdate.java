package io.sparsefold.teacher.internal.updates;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;

/**
 * One pass of exact minimisation over each atom in turn: equation 10 of Liu, Wang, Shen, Zhang and
 * Wang, "Blockwise coordinate descent schemes for sparse representation".
 *
 * <p>The paper keeps atoms at length 1. An atom that arrives shorter grows only as far as helps, so
 * the error never rises.
 */
final class BlockwiseUpdate implements DictionaryUpdate {
  @Override
  public DenseMatrix update(
      DenseMatrix atoms, SufficientStatistics sums, ExecutionContext context) {
    int width = atoms.columns();
    PackedMatrix current = PackedMatrix.of(atoms);
    float[][] updated = new float[atoms.rows()][];
    int[] others = new int[atoms.rows()];
    float[] overlaps = new float[atoms.rows()];
    float[] explained = new float[current.stride()];
    for (int k = 0; k < updated.length; k++) {
      context.stopIfCancelled();
      updated[k] = atoms.row(k).clone();
      if (!sums.uses(k)) {
        continue;
      }
      double energy = sums.codeGram()[k][k];
      int count = 0;
      for (int l = 0; l < updated.length; l++) {
        if (l != k && sums.codeGram()[k][l] != 0) {
          others[count] = l;
          overlaps[count++] = (float) (sums.codeGram()[k][l] / energy);
        }
      }
      current.combine(others, overlaps, count, explained);
      double[] best = new double[width];
      double squared = 0;
      for (int j = 0; j < width; j++) {
        best[j] = sums.codeRows()[k][j] / energy - explained[j];
        squared += best[j] * best[j];
      }
      boolean unit = Kernels.dot(updated[k], updated[k], width) > 1 - 1e-5;
      double length = Math.sqrt(unit ? squared : Math.max(1, squared));
      for (int j = 0; length > 0 && j < width; j++) {
        updated[k][j] = (float) (best[j] / length);
      }
      current.setRow(k, updated[k], 0);
    }
    return DenseMatrix.of(updated, width);
  }
}
