package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.CacheLine.START;
import static io.sparsefold.simd.internal.VectorSupport.multiplyAdd;

/**
 * Rows times a packed matrix w, whose row i begins at {@code START + i * stride}, in scalar code.
 * The stride is a multiple of 16.
 */
public class ProductKernels {
  ProductKernels() {}

  /** The share of nonzeros above which {@link #multiply} beats {@link #combine}. */
  public double denseShare() {
    return 1;
  }

  /** Sets out to the sum of {@code gains[i]} times row {@code rows[i]}. */
  public void combine(int[] rows, float[] gains, int count, float[] w, int stride, float[] out) {
    for (int column = 0; column < stride; column += 8) {
      // Eight sums in locals spare a store for every product.
      float c0 = 0, c1 = 0, c2 = 0, c3 = 0, c4 = 0, c5 = 0, c6 = 0, c7 = 0;
      for (int i = 0; i < count; i++) {
        int at = START + rows[i] * stride + column;
        float gain = gains[i];
        c0 = multiplyAdd(gain, w[at], c0);
        c1 = multiplyAdd(gain, w[at + 1], c1);
        c2 = multiplyAdd(gain, w[at + 2], c2);
        c3 = multiplyAdd(gain, w[at + 3], c3);
        c4 = multiplyAdd(gain, w[at + 4], c4);
        c5 = multiplyAdd(gain, w[at + 5], c5);
        c6 = multiplyAdd(gain, w[at + 6], c6);
        c7 = multiplyAdd(gain, w[at + 7], c7);
      }
      out[column] = c0;
      out[column + 1] = c1;
      out[column + 2] = c2;
      out[column + 3] = c3;
      out[column + 4] = c4;
      out[column + 5] = c5;
      out[column + 6] = c6;
      out[column + 7] = c7;
    }
  }

  /**
   * Sets {@code out[i - from]} to {@code a[i]} times the matrix, with the bits of {@link #combine}.
   *
   * @param everyRow the numbers of all the matrix's rows, rising
   */
  public void multiply(
      float[][] a, int from, int to, int[] everyRow, float[] w, int stride, float[][] out) {
    for (int i = from; i < to; i++) {
      combine(everyRow, a[i], everyRow.length, w, stride, out[i - from]);
    }
  }
}
