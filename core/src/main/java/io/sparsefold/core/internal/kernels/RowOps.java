package io.sparsefold.core.internal.kernels;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.util.stream.IntStream;

/** Arithmetic on the rows of a matrix that leaves sparse rows sparse. */
public final class RowOps {
  private RowOps() {}

  /** The squared length of each row. */
  public static double[] squaredNorms(Matrix rows) {
    return IntStream.range(0, rows.rows())
        .mapToDouble(i -> Kernels.squaredLength(rows, i))
        .toArray();
  }

  /** Adds gain times one row to a sum. */
  public static void add(Matrix rows, int i, double gain, double[] sum) {
    if (rows instanceof SparseMatrix sparse) {
      SparseVector row = sparse.row(i);
      for (int e = 0; e < row.nonzeros(); e++) {
        sum[row.indices()[e]] += gain * row.values()[e];
      }
    } else {
      float[] row = stored(rows, i);
      for (int j = 0; j < row.length; j++) {
        sum[j] += gain * row[j];
      }
    }
  }

  /** Each sum divided by the number of rows in it. */
  public static DenseMatrix means(double[][] sums, int[] sizes) {
    float[][] means = new float[sums.length][sums[0].length];
    for (int c = 0; c < means.length; c++) {
      for (int j = 0; j < means[c].length; j++) {
        means[c][j] = (float) (sums[c][j] / sizes[c]);
      }
    }
    return DenseMatrix.of(means);
  }

  /** The values of a row, which leave out the zeros if it is sparse. */
  public static float[] stored(Matrix rows, int i) {
    return rows instanceof SparseMatrix sparse ? sparse.row(i).values() : rows.toDense().row(i);
  }
}
