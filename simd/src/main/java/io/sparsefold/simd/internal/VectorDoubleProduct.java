package io.sparsefold.simd.internal;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** A strip of the product of two row-major matrices of doubles, summed in registers. */
public final class VectorDoubleProduct {
  private static final VectorSpecies<Double> DOUBLES = Lanes.SPECIES.withLanes(double.class);
  private static final int LANES = DOUBLES.length();

  /** The columns in a strip. */
  public static final int WIDTH = 4 * LANES;

  private VectorDoubleProduct() {}

  /** Sets {@link #WIDTH} values of one row of AB, from a column on. */
  public static void strip(
      double[] a, double[] b, int depth, int columns, int row, int column, double[] out) {
    DoubleVector zero = DoubleVector.zero(DOUBLES);
    DoubleVector c0 = zero, c1 = zero, c2 = zero, c3 = zero;
    for (int k = 0, at = column; k < depth; k++, at += columns) {
      DoubleVector gain = DoubleVector.broadcast(DOUBLES, a[row * depth + k]);
      c0 = DoubleVector.fromArray(DOUBLES, b, at).fma(gain, c0);
      c1 = DoubleVector.fromArray(DOUBLES, b, at + LANES).fma(gain, c1);
      c2 = DoubleVector.fromArray(DOUBLES, b, at + 2 * LANES).fma(gain, c2);
      c3 = DoubleVector.fromArray(DOUBLES, b, at + 3 * LANES).fma(gain, c3);
    }
    int to = row * columns + column;
    c0.intoArray(out, to);
    c1.intoArray(out, to + LANES);
    c2.intoArray(out, to + 2 * LANES);
    c3.intoArray(out, to + 3 * LANES);
  }
}
