package io.sparsefold.core.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.List;
import java.util.stream.IntStream;

/** Finds and fills the missing values of rows, which are NaN. */
public final class Gaps {
  /** How every refusal of a gap ends. */
  public static final String CURE =
      "fill it in, or use `missing=skip` to leave out such rows, or `missing=mask` to code them from the values that they have";

  private Gaps() {}

  /** Whether a row has a gap outside the ignored columns. */
  public static boolean in(Matrix rows, int row, List<Integer> ignored) {
    float[] values = RowOps.stored(rows, row);
    boolean any = Float.isNaN(Kernels.dot(values, values, values.length));
    for (int k = 0; any && k < values.length; k++) {
      int column = rows instanceof SparseMatrix sparse ? sparse.row(row).indices()[k] : k;
      if (Float.isNaN(values[k]) && !ignored.contains(column)) {
        return true;
      }
    }
    return false;
  }

  /** The places of the rows that have such a gap. */
  public static int[] incomplete(Matrix rows, List<Integer> ignored) {
    return IntStream.range(0, rows.rows()).filter(i -> in(rows, i, ignored)).toArray();
  }

  /** The places of the other rows. */
  public static int[] complete(Matrix rows, List<Integer> ignored) {
    return IntStream.range(0, rows.rows()).filter(i -> !in(rows, i, ignored)).toArray();
  }

  /** The number of values that are no gaps. */
  public static int observed(float[] row) {
    int count = 0;
    for (float value : row) {
      count += Float.isNaN(value) ? 0 : 1;
    }
    return count;
  }

  /** A copy of a row, whose gaps are taken from another. */
  public static float[] filled(float[] row, float[] other) {
    float[] filled = new float[row.length];
    for (int j = 0; j < row.length; j++) {
      filled[j] = Float.isNaN(row[j]) ? other[j] : row[j];
    }
    return filled;
  }
}
