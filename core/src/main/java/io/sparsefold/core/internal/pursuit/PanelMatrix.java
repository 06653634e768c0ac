package io.sparsefold.core.internal.pursuit;

import static io.sparsefold.simd.internal.ShortlistKernels.PANEL;
import static io.sparsefold.simd.internal.ShortlistKernels.TILE;

import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShortlistKernels;

/** The right-hand side of products with batches of dense rows, in panels of a few columns. */
final class PanelMatrix {
  private static final ShortlistKernels KERNELS = KernelProvider.get().shortlists();

  private final int rows;
  private final int columns;
  private final float[] data;

  /** A matrix of zeros. */
  PanelMatrix(int rows, int columns) {
    this.rows = rows;
    this.columns = (columns + PANEL - 1) / PANEL * PANEL;
    this.data =
        new float[Math.addExact(ShortlistKernels.START, Math.multiplyExact(rows, this.columns))];
  }

  void addToColumn(int column, float gain, float[] values) {
    int at = ShortlistKernels.offset(0, column, rows);
    for (int row = 0; row < rows; row++) {
      data[at + row * PANEL] += gain * values[row];
    }
  }

  /** Room for the products of so many rows. */
  float[][] newProducts(int count) {
    return new float[tiled(count)][columns];
  }

  /** Multiplies the first rows of an array, which has {@link #tiled} rows at least. */
  void multiply(float[][] left, int count, float[][] products) {
    KERNELS.multiply(left, count, rows, data, columns, products);
  }

  static int tiled(int count) {
    return (count + TILE - 1) / TILE * TILE;
  }
}
