package io.sparsefold.testkit;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseVector;
import java.util.Random;

/** Seeded rows for tests. */
public final class Synthetic {
  private Synthetic() {}

  /** Independent standard normal values. */
  public static DenseMatrix gaussian(int rows, int columns, long seed) {
    Random random = new Random(seed);
    float[][] values = new float[rows][columns];
    for (float[] row : values) {
      for (int j = 0; j < columns; j++) {
        row[j] = (float) random.nextGaussian();
      }
    }
    return DenseMatrix.of(values, columns);
  }

  /** Random directions of length 1: a dictionary, or rows. */
  public static DenseMatrix unit(int rows, int columns, long seed) {
    return toUnit(gaussian(rows, columns, seed));
  }

  /** Rows of length 1 around random centres. Row i belongs to cluster {@code i % clusters}. */
  public static DenseMatrix clustered(
      int rows, int columns, int clusters, double noise, long seed) {
    DenseMatrix centres = gaussian(clusters, columns, seed);
    DenseMatrix values = gaussian(rows, columns, seed + 1);
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        values.row(i)[j] = (float) (centres.row(i % clusters)[j] + noise * values.row(i)[j]);
      }
    }
    return toUnit(values);
  }

  /** Scales the rows to length 1, in place. */
  static DenseMatrix toUnit(DenseMatrix rows) {
    for (float[] row : rows.array()) {
      double length = Math.sqrt(SparseVector.of(row).dot(row));
      for (int j = 0; j < row.length; j++) {
        row[j] = (float) (row[j] / length);
      }
    }
    return rows;
  }
}
