package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;

/**
 * Rotates a few very wide rows into their own span, by Gram-Schmidt on their inner products. These
 * stay as they were, so a linear SVM gives the same answer from far fewer numbers.
 */
final class RowSpan {
  /** A row adds no direction if less than this share of its squared length is new. */
  private static final double NEW_DIRECTION = 1e-5;

  private RowSpan() {}

  /** Whether so many dense rows are rotated. */
  static boolean pays(int rows, int columns) {
    return 2L * rows <= columns;
  }

  /** The rotated rows if they are much narrower, and otherwise the rows themselves. */
  static Matrix ifSmaller(Matrix rows, ExecutionContext context) {
    int count = rows.rows();
    if (!(rows instanceof DenseMatrix dense) || !pays(count, rows.columns())) {
      return rows;
    }
    float[][] rotated = new float[count][count];
    context.blocks(
        count,
        8,
        (from, to) -> {
          for (int j = 0; j < to; j++) {
            for (int i = Math.max(from, j); i < to; i++) {
              rotated[i][j] = Kernels.dot(dense.row(i), dense.row(j), dense.columns());
            }
          }
        });
    for (int i = 0; i < count; i++) {
      float[] row = rotated[i];
      for (int j = 0; j < i; j++) {
        float pivot = rotated[j][j];
        row[j] = pivot == 0 ? 0 : (row[j] - Kernels.dot(row, rotated[j], j)) / pivot;
      }
      float rest = row[i] - Kernels.dot(row, row, i);
      row[i] = rest > NEW_DIRECTION * row[i] ? (float) Math.sqrt(rest) : 0;
    }
    return DenseMatrix.of(rotated, count);
  }

  /** The weights that give the rows the inner products which these give the rotated rows. */
  static float[] unrotated(float[] weights, Matrix rows, Matrix rotated) {
    if (rotated.columns() == rows.columns()) {
      return weights;
    }
    float[] left = weights.clone();
    float[] sum = new float[rows.columns()];
    for (int i = left.length - 1; i >= 0; i--) {
      float[] row = rotated.toDense().row(i);
      float gain = row[i] == 0 ? 0 : left[i] / row[i];
      Kernels.addScaled(-gain, row, left, i);
      Kernels.addScaled(gain, rows.toDense().row(i), sum, sum.length);
    }
    return sum;
  }
}
