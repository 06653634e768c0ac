package io.sparsefold.teacher.internal.preparation;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** The mean and the variance of each column. */
public record Moments(double[] means, double[] variances) {
  /** Measures them in one pass. The gaps of dense rows are left out. */
  public static Moments of(Matrix rows) {
    int width = rows.columns();
    double[] sums = new double[width];
    double[] squares = new double[width];
    int[] gaps = new int[width];
    // Measuring from the first row keeps the variance of a column with a large mean exact.
    float[] origin =
        rows instanceof DenseMatrix dense && rows.rows() > 0
            ? firstValues(dense)
            : new float[width];
    for (int i = 0; i < rows.rows(); i++) {
      if (rows instanceof SparseMatrix sparse) {
        add(sparse.row(i), sums, squares);
      } else {
        add(((DenseMatrix) rows).row(i), origin, sums, squares, gaps);
      }
    }
    for (int j = 0; j < width; j++) {
      double count = Math.max(1, rows.rows() - gaps[j]);
      double shift = sums[j] / count;
      double variance = squares[j] / count - shift * shift;
      squares[j] = variance > 1e-11 * shift * shift ? variance : 0;
      sums[j] = origin[j] + shift;
    }
    return new Moments(sums, squares);
  }

  /** The values of a column that are no gaps. */
  public static DoubleStream known(float[][] rows, int column) {
    return Arrays.stream(rows).mapToDouble(row -> row[column]).filter(Double::isFinite);
  }

  /** The mean square of each column. */
  public double[] energies() {
    double[] energies = new double[means.length];
    Arrays.setAll(energies, j -> variances[j] + means[j] * means[j]);
    return energies;
  }

  /** A row's mean squared length. */
  public double energy() {
    return Arrays.stream(energies()).sum();
  }

  /** A row's mean squared distance from the mean row. */
  public double variance() {
    return Arrays.stream(variances).sum();
  }

  /** The mean row. */
  public float[] center() {
    return RowOps.narrowed(means);
  }

  /** The first value of each column; 0 if it has none. */
  private static float[] firstValues(DenseMatrix rows) {
    float[] first = rows.row(0);
    for (int i = 1; i < rows.rows() && Gaps.observed(first) < first.length; i++) {
      first = Gaps.filled(first, rows.row(i));
    }
    return Gaps.filled(first, new float[first.length]);
  }

  private static void add(
      float[] row, float[] origin, double[] sums, double[] squares, int[] gaps) {
    for (int j = 0; j < row.length; j++) {
      if (Float.isNaN(row[j])) {
        gaps[j]++;
        continue;
      }
      double value = (double) row[j] - origin[j];
      sums[j] += value;
      squares[j] += value * value;
    }
  }

  private static void add(SparseVector row, double[] sums, double[] squares) {
    for (int e = 0; e < row.nonzeros(); e++) {
      double value = row.values()[e];
      sums[row.indices()[e]] += value;
      squares[row.indices()[e]] += value * value;
    }
  }
}
