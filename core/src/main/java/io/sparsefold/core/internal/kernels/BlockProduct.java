package io.sparsefold.core.internal.kernels;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;

/**
 * Multiplies blocks of rows by a packed matrix, and skips the zeros of dense rows that are mostly
 * zero, such as pen strokes on a blank ground. The bits are the same either way. Not thread-safe.
 */
public final class BlockProduct {
  private final PackedMatrix matrix;
  private int[] columns = {};
  private float[] values = {};

  /** Products with this right-hand side. */
  public BlockProduct(PackedMatrix matrix) {
    this.matrix = matrix;
  }

  /** Sets {@code out[i - from]} to row i of x times the matrix. The first row picks the way. */
  public void multiply(Matrix x, int from, int to, float[][] out) {
    if (x instanceof DenseMatrix dense && from < to && mostlyZero(dense.row(from))) {
      for (int i = from; i < to; i++) {
        multiply(dense.row(i), out[i - from]);
      }
    } else {
      matrix.multiply(x, from, to, out);
    }
  }

  /**
   * Sets out to one row times the matrix. That is bound by reading, so zeros are always skipped.
   */
  public void multiply(float[] row, float[] out) {
    if (columns.length == 0) { // Wide sparse rows never need the room.
      columns = new int[matrix.rows()];
      values = new float[matrix.rows()];
    }
    matrix.combine(columns, values, Kernels.nonzeros(row, matrix.rows(), columns, values), out);
  }

  /** A plain loop: a vector kernel that runs so seldom would stay uncompiled, and allocate. */
  private boolean mostlyZero(float[] row) {
    int nonzeros = 0;
    for (int k = 0; k < matrix.rows(); k++) {
      nonzeros += row[k] != 0 ? 1 : 0;
    }
    return nonzeros < PackedMatrix.DENSE_SHARE * matrix.rows();
  }
}
