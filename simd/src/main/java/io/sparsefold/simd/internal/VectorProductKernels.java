package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.CacheLine.START;
import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;

/**
 * Multiplies dense rows in tiles, and all others one at a time, as weighted sums of the matrix's
 * rows.
 *
 * <p>A strip of columns stays in registers while the rows stream past. The last strip may overlap
 * the one before it, and writes the same values.
 */
final class VectorProductKernels extends ProductKernels {
  /** A tile loads the matrix once for four rows, which pays above this share of nonzeros. */
  private static final double DENSE_SHARE = 0.3;

  @Override
  public double denseShare() {
    return DENSE_SHARE;
  }

  @Override
  public void multiply(
      float[][] a, int from, int to, int[] everyRow, float[] w, int stride, float[][] out) {
    int tiled = (to - from) / VectorProduct.ROWS * VectorProduct.ROWS;
    if (tiled > 0) {
      VectorProduct.multiply(a, from, tiled, everyRow.length, w, stride, out);
    }
    for (int i = from + tiled; i < to; i++) {
      combine(everyRow, a[i], everyRow.length, w, stride, out[i - from]);
    }
  }

  @Override
  public void combine(int[] rows, float[] gains, int count, float[] w, int stride, float[] out) {
    int vectors = stride / LANES;
    for (int done = 0; done < vectors; ) {
      int left = vectors - done;
      int width = left > 7 && vectors >= 10 ? 10 : left > 1 && vectors >= 4 ? 4 : 1;
      int column = Math.min(done, vectors - width) * LANES;
      switch (width) {
        case 10 -> strip10(rows, gains, count, w, stride, out, column);
        case 4 -> strip4(rows, gains, count, w, stride, out, column);
        default -> strip1(rows, gains, count, w, stride, out, column);
      }
      done += width;
    }
  }

  private static void strip10(
      int[] rows, float[] gains, int count, float[] w, int stride, float[] out, int column) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector c0 = zero, c1 = zero, c2 = zero, c3 = zero, c4 = zero;
    FloatVector c5 = zero, c6 = zero, c7 = zero, c8 = zero, c9 = zero;
    for (int i = 0; i < count; i++) {
      int at = START + column + rows[i] * stride;
      FloatVector gain = FloatVector.broadcast(SPECIES, gains[i]);
      c0 = gain.fma(FloatVector.fromArray(SPECIES, w, at), c0);
      c1 = gain.fma(FloatVector.fromArray(SPECIES, w, at + LANES), c1);
      c2 = gain.fma(FloatVector.fromArray(SPECIES, w, at + 2 * LANES), c2);
      c3 = gain.fma(FloatVector.fromArray(SPECIES, w, at + 3 * LANES), c3);
      c4 = gain.fma(FloatVector.fromArray(SPECIES, w, at + 4 * LANES), c4);
      c5 = gain.fma(FloatVector.fromArray(SPECIES, w, at + 5 * LANES), c5);
      c6 = gain.fma(FloatVector.fromArray(SPECIES, w, at + 6 * LANES), c6);
      c7 = gain.fma(FloatVector.fromArray(SPECIES, w, at + 7 * LANES), c7);
      c8 = gain.fma(FloatVector.fromArray(SPECIES, w, at + 8 * LANES), c8);
      c9 = gain.fma(FloatVector.fromArray(SPECIES, w, at + 9 * LANES), c9);
    }
    c0.intoArray(out, column);
    c1.intoArray(out, column + LANES);
    c2.intoArray(out, column + 2 * LANES);
    c3.intoArray(out, column + 3 * LANES);
    c4.intoArray(out, column + 4 * LANES);
    c5.intoArray(out, column + 5 * LANES);
    c6.intoArray(out, column + 6 * LANES);
    c7.intoArray(out, column + 7 * LANES);
    c8.intoArray(out, column + 8 * LANES);
    c9.intoArray(out, column + 9 * LANES);
  }

  private static void strip4(
      int[] rows, float[] gains, int count, float[] w, int stride, float[] out, int column) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector c0 = zero, c1 = zero, c2 = zero, c3 = zero;
    for (int i = 0; i < count; i++) {
      int at = START + column + rows[i] * stride;
      FloatVector gain = FloatVector.broadcast(SPECIES, gains[i]);
      c0 = gain.fma(FloatVector.fromArray(SPECIES, w, at), c0);
      c1 = gain.fma(FloatVector.fromArray(SPECIES, w, at + LANES), c1);
      c2 = gain.fma(FloatVector.fromArray(SPECIES, w, at + 2 * LANES), c2);
      c3 = gain.fma(FloatVector.fromArray(SPECIES, w, at + 3 * LANES), c3);
    }
    c0.intoArray(out, column);
    c1.intoArray(out, column + LANES);
    c2.intoArray(out, column + 2 * LANES);
    c3.intoArray(out, column + 3 * LANES);
  }

  private static void strip1(
      int[] rows, float[] gains, int count, float[] w, int stride, float[] out, int column) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector c0 = zero;
    for (int i = 0; i < count; i++) {
      int at = START + column + rows[i] * stride;
      FloatVector gain = FloatVector.broadcast(SPECIES, gains[i]);
      c0 = gain.fma(FloatVector.fromArray(SPECIES, w, at), c0);
    }
    c0.intoArray(out, column);
  }
}
