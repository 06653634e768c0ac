package io.sparsefold.simd.internal;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** Kernels on a small square matrix of doubles, whose rows are zero-padded to a multiple of 16. */
public final class VectorSquare {
  private static final VectorSpecies<Double> DOUBLES = Lanes.SPECIES.withLanes(double.class);
  private static final int LANES = DOUBLES.length();

  private VectorSquare() {}

  /** Sets out to x times the matrix. */
  public static void multiply(
      double[] x, double[] matrix, int start, int stride, int size, double[] out) {
    for (int column = 0; column < size; column += 2 * LANES) {
      DoubleVector left = DoubleVector.zero(DOUBLES);
      DoubleVector right = left;
      for (int i = 0, at = start + column; i < size; i++, at += stride) {
        DoubleVector gain = DoubleVector.broadcast(DOUBLES, x[i]);
        left = load(matrix, at).fma(gain, left);
        right = load(matrix, at + LANES).fma(gain, right);
      }
      left.intoArray(out, column);
      right.intoArray(out, column + LANES);
    }
  }

  /** Adds gain times xᵀx to the matrix. The padding of x must be zero. */
  public static void addOuter(
      double gain, double[] x, double[] matrix, int start, int stride, int size) {
    for (int column = 0; column < size; column += 2 * LANES) {
      DoubleVector left = load(x, column).mul(gain);
      DoubleVector right = load(x, column + LANES).mul(gain);
      for (int i = 0, at = start + column; i < size; i++, at += stride) {
        DoubleVector factor = DoubleVector.broadcast(DOUBLES, x[i]);
        left.fma(factor, load(matrix, at)).intoArray(matrix, at);
        right.fma(factor, load(matrix, at + LANES)).intoArray(matrix, at + LANES);
      }
    }
  }

  private static DoubleVector load(double[] a, int at) {
    return DoubleVector.fromArray(DOUBLES, a, at);
  }
}
