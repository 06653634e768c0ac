package io.sparsefold.models.internal.pursuit;

import static io.sparsefold.simd.internal.CacheLine.START;

import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShortlistKernels;

/**
 * The right-hand side of products with batches of rows, many of whose values are zero. It is cut
 * into panels of a few columns and rows, each of which stays in the first cache for a whole batch.
 */
final class PanelMatrix {
  private static final ShortlistKernels KERNELS = KernelProvider.get().shortlists();
  private static final int WIDTH = KERNELS.panel();

  /** A panel takes 26 kB at most. */
  private static final int MAX_HEIGHT = 6656 / WIDTH;

  private final int rows;
  private final int columns;
  private final int bands;
  private final float[] data;
  private final float[] zeros;

  /** A matrix of zeros, whose columns are a multiple of 128. */
  PanelMatrix(int rows, int columns) {
    this.rows = rows;
    this.columns = columns;
    this.zeros = new float[columns];
    this.bands = (rows + MAX_HEIGHT - 1) / MAX_HEIGHT;
    this.data = new float[Math.addExact(START, Math.multiplyExact(rows, columns))];
  }

  void addToColumn(int column, float gain, float[] values) {
    int at = START + column / WIDTH * WIDTH * rows + column % WIDTH;
    for (int row = 0; row < rows; row++) {
      data[at + row * WIDTH] += gain * values[row];
    }
  }

  /** Sets the products of the first rows of an array. */
  void multiply(Row[] left, int count) {
    for (int column = 0; column < columns; column += WIDTH) {
      int start = START + column * rows;
      for (int band = 0; band < bands; band++) {
        for (int i = 0; i < count; i++) {
          Row row = left[i];
          KERNELS.addCombination(
              row.offsets,
              row.gains,
              row.ends[band],
              row.ends[band + 1],
              data,
              start,
              band == 0 ? zeros : row.product,
              row.product,
              column);
        }
      }
    }
  }

  /** A left-hand row, and its product. */
  final class Row {
    final float[] product = new float[columns];
    private final int[] offsets = new int[rows + 1];
    private final float[] gains = new float[rows + 1];

    /** The nonzeros that come before each band of panels. */
    private final int[] ends = new int[bands + 1];

    /** Takes the values whose magnitude is above a floor, and leaves the others zero. */
    void set(float[] values, float floor) {
      int limit = Float.floatToRawIntBits(floor);
      int count = 0;
      for (int band = 1, row = 0; band <= bands; band++) {
        for (int end = band * rows / bands; row < end; row++) {
          offsets[count] = row * WIDTH;
          gains[count] = values[row];
          count += (limit - (Float.floatToRawIntBits(values[row]) & Integer.MAX_VALUE)) >>> 31;
        }
        ends[band] = count;
      }
    }
  }
}
