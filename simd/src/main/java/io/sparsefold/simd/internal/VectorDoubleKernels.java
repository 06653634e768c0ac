package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.DOUBLES;
import static io.sparsefold.simd.internal.Lanes.DOUBLE_LANES;
import static io.sparsefold.simd.internal.Lanes.load;

import jdk.incubator.vector.DoubleVector;

/** Sums strips of columns in registers. */
final class VectorDoubleKernels extends DoubleKernels {
  private static final int STRIP = 4 * DOUBLE_LANES;

  @Override
  public void product(
      double[] a, double[] b, int depth, int columns, int from, int to, double[] out) {
    if (columns < STRIP) {
      super.product(a, b, depth, columns, from, to, out);
      return;
    }
    for (int done = 0; done < columns; done += STRIP) {
      int column = Math.min(done, columns - STRIP); // The last strip may overlap.
      for (int row = from; row < to; row++) {
        strip(a, b, depth, columns, row, column, out);
      }
    }
  }

  @Override
  public void multiply(double[] x, double[] matrix, int start, int stride, int size, double[] out) {
    for (int column = 0; column < size; column += 2 * DOUBLE_LANES) {
      DoubleVector left = DoubleVector.zero(DOUBLES);
      DoubleVector right = left;
      for (int i = 0, at = start + column; i < size; i++, at += stride) {
        DoubleVector gain = DoubleVector.broadcast(DOUBLES, x[i]);
        left = load(matrix, at).fma(gain, left);
        right = load(matrix, at + DOUBLE_LANES).fma(gain, right);
      }
      left.intoArray(out, column);
      right.intoArray(out, column + DOUBLE_LANES);
    }
  }

  @Override
  public void addOuter(double gain, double[] x, double[] matrix, int start, int stride, int size) {
    for (int column = 0; column < size; column += 2 * DOUBLE_LANES) {
      DoubleVector left = load(x, column).mul(gain);
      DoubleVector right = load(x, column + DOUBLE_LANES).mul(gain);
      for (int i = 0, at = start + column; i < size; i++, at += stride) {
        DoubleVector factor = DoubleVector.broadcast(DOUBLES, x[i]);
        left.fma(factor, load(matrix, at)).intoArray(matrix, at);
        right.fma(factor, load(matrix, at + DOUBLE_LANES)).intoArray(matrix, at + DOUBLE_LANES);
      }
    }
  }

  private static void strip(
      double[] a, double[] b, int depth, int columns, int row, int column, double[] out) {
    DoubleVector zero = DoubleVector.zero(DOUBLES);
    DoubleVector c0 = zero, c1 = zero, c2 = zero, c3 = zero;
    for (int k = 0, at = column; k < depth; k++, at += columns) {
      DoubleVector gain = DoubleVector.broadcast(DOUBLES, a[row * depth + k]);
      c0 = load(b, at).fma(gain, c0);
      c1 = load(b, at + DOUBLE_LANES).fma(gain, c1);
      c2 = load(b, at + 2 * DOUBLE_LANES).fma(gain, c2);
      c3 = load(b, at + 3 * DOUBLE_LANES).fma(gain, c3);
    }
    int to = row * columns + column;
    c0.intoArray(out, to);
    c1.intoArray(out, to + DOUBLE_LANES);
    c2.intoArray(out, to + 2 * DOUBLE_LANES);
    c3.intoArray(out, to + 3 * DOUBLE_LANES);
  }
}
