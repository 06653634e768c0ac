package io.sparsefold.data.internal.read;

import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Limits;
import java.util.Arrays;

/** Gathers values in any order into sparse rows. Repeats are summed, and zeros left out. */
public final class SparseRows {
  private static final String CURE = "split the file";
  private static final long[] NONE = {};

  private final int columns;

  /** For each row, its entries: the column in the high half, the value's bits in the low. */
  private final long[][] entries;

  private final int[] counts;
  private long total;

  /** Starts with all zeros. */
  public SparseRows(long rows, long columns) {
    this.columns = RowSet.requireWidth((double) columns);
    Limits.requireHeap(80.0 * (double) rows, "a sparse matrix of " + rows + " rows", CURE);
    entries = new long[Math.toIntExact(rows)][];
    Arrays.fill(entries, NONE);
    counts = new int[entries.length];
  }

  /** Adds to the value at a place. */
  public void add(long row, long column, double value) {
    if (row < 0 || row >= entries.length || column < 0 || column >= columns) {
      throw new InputException("a sparse value lies outside its matrix, so the file is damaged");
    }
    int i = (int) row;
    if (counts[i] == entries[i].length) {
      entries[i] = Arrays.copyOf(entries[i], counts[i] + counts[i] / 2 + 4);
    }
    entries[i][counts[i]++] = column << 32 | (Float.floatToRawIntBits((float) value) & 0xffffffffL);
    if (++total % (1 << 20) == 0) {
      Limits.requireHeap(12.0 * (double) total, "the sparse matrix, so far,", CURE);
    }
  }

  /** The rows. Nothing may be added afterwards. */
  public SparseMatrix build() {
    SparseVector[] rows = new SparseVector[entries.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = row(entries[i], counts[i]);
      entries[i] = NONE;
    }
    return SparseMatrix.of(rows, columns);
  }

  private SparseVector row(long[] packed, int count) {
    Arrays.sort(packed, 0, count);
    int[] indices = new int[count];
    float[] values = new float[count];
    int kept = 0;
    for (int k = 0; k < count; ) {
      int column = (int) (packed[k] >> 32);
      double sum = 0;
      while (k < count && packed[k] >> 32 == column) {
        sum += Float.intBitsToFloat((int) packed[k++]);
      }
      indices[kept] = column;
      values[kept] = (float) sum;
      kept += values[kept] != 0 ? 1 : 0;
    }
    return kept == count
        ? SparseVector.of(columns, indices, values)
        : SparseVector.of(columns, Arrays.copyOf(indices, kept), Arrays.copyOf(values, kept));
  }
}
