package io.sparsefold.simd.internal;

/** Multiplies dense rows in tiles, and all others one at a time. */
final class VectorProductKernels extends ProductKernels {
  /** A tile loads the matrix once for four rows, which pays above this share of nonzeros. */
  private static final double DENSE_SHARE = 0.3;

  @Override
  public double denseShare() {
    return DENSE_SHARE;
  }

  @Override
  public void combine(
      int[] rows, float[] gains, int count, float[] w, int start, int stride, float[] out) {
    if (WarmUp.scalar((long) count * stride)) {
      super.combine(rows, gains, count, w, start, stride, out);
      return;
    }
    VectorCombination.combine(rows, gains, count, w, start, stride, out);
  }

  @Override
  public void multiply(
      float[][] a,
      int from,
      int to,
      int[] everyRow,
      float[] w,
      int start,
      int stride,
      float[][] out) {
    // In the warm-up, combine takes every row, and counts the work.
    int tiled = WarmUp.scalar(0) ? 0 : (to - from) / VectorProduct.ROWS * VectorProduct.ROWS;
    if (tiled > 0) {
      VectorProduct.multiply(a, from, tiled, everyRow.length, w, start, stride, out);
    }
    for (int i = from + tiled; i < to; i++) {
      combine(everyRow, a[i], everyRow.length, w, start, stride, out[i - from]);
    }
  }
}
