package io.sparsefold.teacher.internal.preparation;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.util.Arrays;

/** The mean and the variance of each column. */
public record Moments(double[] means, double[] variances) {
  /** Measures them in one pass. */
  public static Moments of(Matrix rows) {
    int width = rows.columns();
    double[] sums = new double[width];
    double[] squares = new double[width];
    // Measuring from the first row keeps the variance of a column with a large mean exact.
    float[] origin =
        rows instanceof DenseMatrix dense && rows.rows() > 0 ? dense.row(0) : new float[width];
    for (int i = 0; i < rows.rows(); i++) {
      if (rows instanceof SparseMatrix sparse) {
        add(sparse.row(i), sums, squares);
      } else {
        add(((DenseMatrix) rows).row(i), origin, sums, squares);
      }
    }
    double count = Math.max(1, rows.rows());
    for (int j = 0; j < width; j++) {
      double shift = sums[j] / count;
      double variance = squares[j] / count - shift * shift;
      squares[j] = variance > 1e-11 * shift * shift ? variance : 0;
      sums[j] = origin[j] + shift;
    }
    return new Moments(sums, squares);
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
  float[] center() {
    float[] center = new float[means.length];
    for (int j = 0; j < center.length; j++) {
      center[j] = (float) means[j];
    }
    return center;
  }

  private static void add(float[] row, float[] origin, double[] sums, double[] squares) {
    for (int j = 0; j < row.length; j++) {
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
