package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.CacheLine.START;
import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;

/**
 * Dense rows times a packed matrix, four rows at a time.
 *
 * <p>Each tile keeps its sums in registers, which the JIT does only for named locals: hence the
 * spelled-out bodies. The last tile may overlap the one before it, and writes the same values.
 */
final class VectorProduct {
  /** Rows in a tile. */
  static final int ROWS = 4;

  /**
   * A tile five vectors wide needs 26 registers, which 512-bit machines have. Of AVX2's 16, three
   * vectors would need every one: the JIT then spills the sums, and the speed halves.
   */
  private static final boolean HAS_32_REGISTERS = LANES >= 16;

  /** The floats in a page of memory. */
  private static final int WIDE = 1024;

  private VectorProduct() {}

  /** Multiplies {@code count} rows, a multiple of {@link #ROWS}, into the first rows of out. */
  static void multiply(
      float[][] a, int from, int count, int depth, float[] w, int stride, float[][] out) {
    int vectors = stride / LANES;
    // The rows of a wide matrix each lie on another page, so a strip is copied before it is used.
    boolean copies = stride >= WIDE && count >= 4 * ROWS && depth <= WIDE;
    float[] strip = copies ? new float[START + depth * (HAS_32_REGISTERS ? 5 : 2) * LANES] : w;
    for (int done = 0; done < vectors; ) {
      int left = vectors - done;
      int width = HAS_32_REGISTERS && left > 2 && vectors >= 5 ? 5 : Math.min(left, 2);
      int column = Math.min(done, vectors - width) * LANES;
      int at = copies ? START : START + column;
      int step = copies ? width * LANES : stride;
      if (copies) {
        copy(w, START + column, stride, depth, step, strip);
      }
      for (int i = 0; i < count; i += ROWS) {
        switch (width) {
          case 5 -> tile5(a, from + i, depth, strip, at, step, out, i, column);
          case 2 -> tile2(a, from + i, depth, strip, at, step, out, i, column);
          default -> tile1(a, from + i, depth, strip, at, step, out, i, column);
        }
      }
      done += width;
    }
  }

  private static void copy(float[] w, int start, int stride, int depth, int width, float[] strip) {
    for (int column = 0; column < width; column += LANES) {
      for (int k = 0; k < depth; k++) {
        FloatVector.fromArray(SPECIES, w, start + column + k * stride)
            .intoArray(strip, START + column + k * width);
      }
    }
  }

  private static void tile5(
      float[][] a,
      int row,
      int depth,
      float[] w,
      int at,
      int stride,
      float[][] out,
      int outRow,
      int column) {
    float[] a0 = a[row];
    float[] a1 = a[row + 1];
    float[] a2 = a[row + 2];
    float[] a3 = a[row + 3];
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector c00 = zero, c01 = zero, c02 = zero, c03 = zero, c04 = zero;
    FloatVector c10 = zero, c11 = zero, c12 = zero, c13 = zero, c14 = zero;
    FloatVector c20 = zero, c21 = zero, c22 = zero, c23 = zero, c24 = zero;
    FloatVector c30 = zero, c31 = zero, c32 = zero, c33 = zero, c34 = zero;
    for (int k = 0; k < depth; k++, at += stride) {
      FloatVector w0 = FloatVector.fromArray(SPECIES, w, at);
      FloatVector w1 = FloatVector.fromArray(SPECIES, w, at + LANES);
      FloatVector w2 = FloatVector.fromArray(SPECIES, w, at + 2 * LANES);
      FloatVector w3 = FloatVector.fromArray(SPECIES, w, at + 3 * LANES);
      FloatVector w4 = FloatVector.fromArray(SPECIES, w, at + 4 * LANES);
      FloatVector x0 = FloatVector.broadcast(SPECIES, a0[k]);
      c00 = w0.fma(x0, c00);
      c01 = w1.fma(x0, c01);
      c02 = w2.fma(x0, c02);
      c03 = w3.fma(x0, c03);
      c04 = w4.fma(x0, c04);
      FloatVector x1 = FloatVector.broadcast(SPECIES, a1[k]);
      c10 = w0.fma(x1, c10);
      c11 = w1.fma(x1, c11);
      c12 = w2.fma(x1, c12);
      c13 = w3.fma(x1, c13);
      c14 = w4.fma(x1, c14);
      FloatVector x2 = FloatVector.broadcast(SPECIES, a2[k]);
      c20 = w0.fma(x2, c20);
      c21 = w1.fma(x2, c21);
      c22 = w2.fma(x2, c22);
      c23 = w3.fma(x2, c23);
      c24 = w4.fma(x2, c24);
      FloatVector x3 = FloatVector.broadcast(SPECIES, a3[k]);
      c30 = w0.fma(x3, c30);
      c31 = w1.fma(x3, c31);
      c32 = w2.fma(x3, c32);
      c33 = w3.fma(x3, c33);
      c34 = w4.fma(x3, c34);
    }
    float[] out0 = out[outRow];
    c00.intoArray(out0, column);
    c01.intoArray(out0, column + LANES);
    c02.intoArray(out0, column + 2 * LANES);
    c03.intoArray(out0, column + 3 * LANES);
    c04.intoArray(out0, column + 4 * LANES);
    float[] out1 = out[outRow + 1];
    c10.intoArray(out1, column);
    c11.intoArray(out1, column + LANES);
    c12.intoArray(out1, column + 2 * LANES);
    c13.intoArray(out1, column + 3 * LANES);
    c14.intoArray(out1, column + 4 * LANES);
    float[] out2 = out[outRow + 2];
    c20.intoArray(out2, column);
    c21.intoArray(out2, column + LANES);
    c22.intoArray(out2, column + 2 * LANES);
    c23.intoArray(out2, column + 3 * LANES);
    c24.intoArray(out2, column + 4 * LANES);
    float[] out3 = out[outRow + 3];
    c30.intoArray(out3, column);
    c31.intoArray(out3, column + LANES);
    c32.intoArray(out3, column + 2 * LANES);
    c33.intoArray(out3, column + 3 * LANES);
    c34.intoArray(out3, column + 4 * LANES);
  }

  private static void tile2(
      float[][] a,
      int row,
      int depth,
      float[] w,
      int at,
      int stride,
      float[][] out,
      int outRow,
      int column) {
    float[] a0 = a[row];
    float[] a1 = a[row + 1];
    float[] a2 = a[row + 2];
    float[] a3 = a[row + 3];
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector c00 = zero, c01 = zero;
    FloatVector c10 = zero, c11 = zero;
    FloatVector c20 = zero, c21 = zero;
    FloatVector c30 = zero, c31 = zero;
    for (int k = 0; k < depth; k++, at += stride) {
      FloatVector w0 = FloatVector.fromArray(SPECIES, w, at);
      FloatVector w1 = FloatVector.fromArray(SPECIES, w, at + LANES);
      FloatVector x0 = FloatVector.broadcast(SPECIES, a0[k]);
      c00 = w0.fma(x0, c00);
      c01 = w1.fma(x0, c01);
      FloatVector x1 = FloatVector.broadcast(SPECIES, a1[k]);
      c10 = w0.fma(x1, c10);
      c11 = w1.fma(x1, c11);
      FloatVector x2 = FloatVector.broadcast(SPECIES, a2[k]);
      c20 = w0.fma(x2, c20);
      c21 = w1.fma(x2, c21);
      FloatVector x3 = FloatVector.broadcast(SPECIES, a3[k]);
      c30 = w0.fma(x3, c30);
      c31 = w1.fma(x3, c31);
    }
    float[] out0 = out[outRow];
    c00.intoArray(out0, column);
    c01.intoArray(out0, column + LANES);
    float[] out1 = out[outRow + 1];
    c10.intoArray(out1, column);
    c11.intoArray(out1, column + LANES);
    float[] out2 = out[outRow + 2];
    c20.intoArray(out2, column);
    c21.intoArray(out2, column + LANES);
    float[] out3 = out[outRow + 3];
    c30.intoArray(out3, column);
    c31.intoArray(out3, column + LANES);
  }

  private static void tile1(
      float[][] a,
      int row,
      int depth,
      float[] w,
      int at,
      int stride,
      float[][] out,
      int outRow,
      int column) {
    float[] a0 = a[row];
    float[] a1 = a[row + 1];
    float[] a2 = a[row + 2];
    float[] a3 = a[row + 3];
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector c00 = zero;
    FloatVector c10 = zero;
    FloatVector c20 = zero;
    FloatVector c30 = zero;
    for (int k = 0; k < depth; k++, at += stride) {
      FloatVector w0 = FloatVector.fromArray(SPECIES, w, at);
      FloatVector x0 = FloatVector.broadcast(SPECIES, a0[k]);
      c00 = w0.fma(x0, c00);
      FloatVector x1 = FloatVector.broadcast(SPECIES, a1[k]);
      c10 = w0.fma(x1, c10);
      FloatVector x2 = FloatVector.broadcast(SPECIES, a2[k]);
      c20 = w0.fma(x2, c20);
      FloatVector x3 = FloatVector.broadcast(SPECIES, a3[k]);
      c30 = w0.fma(x3, c30);
    }
    float[] out0 = out[outRow];
    c00.intoArray(out0, column);
    float[] out1 = out[outRow + 1];
    c10.intoArray(out1, column);
    float[] out2 = out[outRow + 2];
    c20.intoArray(out2, column);
    float[] out3 = out[outRow + 3];
    c30.intoArray(out3, column);
  }
}
