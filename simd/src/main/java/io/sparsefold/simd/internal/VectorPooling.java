package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Repeated steps of a small linear map, each followed by a shrinkage with a dead zone. */
public final class VectorPooling {
  /** Where the matrix, the path and the peaks start: on a cache line, when their arrays are. */
  public static final int START = 12;

  private static final VectorSpecies<Integer> INTS = SPECIES.withLanes(int.class);

  private VectorPooling() {}

  /**
   * Fills rows 1 to {@code steps} of the path from its row 0, and raises the peaks to the largest
   * magnitudes on it. The matrix has {@code size} rows, a multiple of 4.
   */
  public static void iterate(
      float[] matrix,
      int size,
      int stride,
      float[] offsets,
      int mask,
      float threshold,
      float[] bars,
      float[] rests,
      int steps,
      float[] path,
      float[] peaks) {
    FloatVector thresholds = FloatVector.broadcast(SPECIES, threshold);
    IntVector masks = IntVector.broadcast(INTS, mask);
    IntVector signs = IntVector.broadcast(INTS, Integer.MIN_VALUE);
    IntVector magnitudes = IntVector.broadcast(INTS, Integer.MAX_VALUE);
    // One loop over steps and columns together: short nested loops cost more than their bodies.
    for (int from = START, column = 0, end = START + steps * stride; from < end; ) {
      FloatVector a = load(offsets, column);
      FloatVector b = FloatVector.zero(SPECIES);
      FloatVector c = b;
      FloatVector d = b;
      for (int i = 0, at = START + column; i != size; i += 4, at += 4 * stride) {
        a = load(matrix, at).fma(spread(path[from + i]), a);
        b = load(matrix, at + stride).fma(spread(path[from + i + 1]), b);
        c = load(matrix, at + 2 * stride).fma(spread(path[from + i + 2]), c);
        d = load(matrix, at + 3 * stride).fma(spread(path[from + i + 3]), d);
      }
      IntVector moved = a.add(b).add(c.add(d)).reinterpretAsInts();
      FloatVector shrunk = moved.and(masks).reinterpretAsFloats().sub(thresholds);
      FloatVector signed = shrunk.reinterpretAsInts().or(moved.and(signs)).reinterpretAsFloats();
      FloatVector next =
          load(rests, column).blend(signed, shrunk.compare(VectorOperators.GT, load(bars, column)));
      next.intoArray(path, from + stride + column);
      next.reinterpretAsInts()
          .and(magnitudes)
          .max(load(peaks, START + column).reinterpretAsInts())
          .reinterpretAsFloats()
          .intoArray(peaks, START + column);
      column += LANES;
      if (column >= size) {
        column = 0;
        from += stride;
      }
    }
  }

  private static FloatVector spread(float value) {
    return FloatVector.broadcast(SPECIES, value);
  }

  private static FloatVector load(float[] a, int at) {
    return FloatVector.fromArray(SPECIES, a, at);
  }
}
