package io.sparsefold.core.internal.kernels;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.simd.internal.VectorDoubleProduct;

/** The product of two row-major matrices of doubles, on vector kernels and several threads. */
public final class DoubleProduct {
  private static final int BLOCK = 32;

  private DoubleProduct() {}

  /** AB, for A of {@code rows × depth} and B of {@code depth × columns}. */
  public static double[] of(
      double[] a, double[] b, int rows, int depth, int columns, ExecutionContext context) {
    double[] out = new double[Math.multiplyExact(rows, columns)];
    context.blocks(
        rows,
        BLOCK,
        (from, to) -> {
          if (Simd.ENABLED && columns >= VectorDoubleProduct.WIDTH) {
            for (int done = 0; done < columns; done += VectorDoubleProduct.WIDTH) {
              int column = Math.min(done, columns - VectorDoubleProduct.WIDTH); // May overlap.
              for (int row = from; row < to; row++) {
                VectorDoubleProduct.strip(a, b, depth, columns, row, column, out);
              }
            }
            return;
          }
          for (int row = from; row < to; row++) {
            for (int k = 0; k < depth; k++) {
              for (int j = 0; j < columns; j++) {
                out[row * columns + j] += a[row * depth + k] * b[k * columns + j];
              }
            }
          }
        });
    return out;
  }
}
