package io.sparsefold.core.internal.kernels;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Set;
import java.util.function.UnaryOperator;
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

  /** A copy of a row, with its zeros. */
  public static float[] dense(Matrix rows, int i) {
    float[] row = new float[rows.columns()];
    rows.copyRow(i, row);
    return row;
  }

  /** The rows after a change to each. */
  public static DenseMatrix map(DenseMatrix rows, UnaryOperator<float[]> change) {
    return DenseMatrix.of(Arrays.stream(rows.array()).map(change).toArray(float[][]::new));
  }

  /** The sum of the first values' squares, which in double neither overflows nor underflows. */
  public static double energy(float[] row, int width) {
    double sum = 0;
    for (int j = 0; j < width; j++) {
      sum += (double) row[j] * row[j];
    }
    return sum;
  }

  /** Values in double. */
  public static double[] widened(float[] values) {
    double[] wide = new double[values.length];
    Arrays.setAll(wide, j -> values[j]);
    return wide;
  }

  /** Values in float. */
  public static float[] narrowed(double[] values) {
    float[] narrow = new float[values.length];
    for (int j = 0; j < values.length; j++) {
      narrow[j] = (float) values[j];
    }
    return narrow;
  }

  /** The places of some values, from that of the largest on. Equal ones keep their order. */
  public static IntStream ranked(double[] values) {
    return IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -values[i]))
        .mapToInt(i -> i);
  }

  /** The first of each set of equal rows, among some places. */
  public static IntStream distinct(Matrix rows, IntStream places) {
    Set<Matrix> seen = new HashSet<>();
    return places.filter(i -> seen.add(rows.slice(i, i + 1)));
  }
}
