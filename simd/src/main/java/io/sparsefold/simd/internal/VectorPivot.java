package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;

import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Finds the largest excess over a threshold, and its place, in one pass without branches. */
public final class VectorPivot {
  /** The low bits of a key, which hold the place. The others are the excess's own. */
  public static final int PLACE = (1 << 14) - 1;

  private static final VectorSpecies<Integer> INTS = SPECIES.withLanes(int.class);
  private static final int[] PLACES = IntStream.range(0, LANES).toArray();

  private VectorPivot() {}

  /** The largest key of (((a − b) AND mask) − threshold) × weight, or 0. */
  public static int largestKey(
      float[] a, float[] b, int mask, float threshold, float[] weights, int length) {
    IntVector largest = IntVector.zero(INTS);
    IntVector masks = IntVector.broadcast(INTS, mask);
    IntVector high = IntVector.broadcast(INTS, ~PLACE);
    IntVector places = IntVector.fromArray(INTS, PLACES, 0);
    IntVector advance = IntVector.broadcast(INTS, LANES);
    FloatVector thresholds = FloatVector.broadcast(SPECIES, threshold);
    for (int i = 0; i < length; i += LANES) {
      IntVector key =
          FloatVector.fromArray(SPECIES, a, i)
              .sub(FloatVector.fromArray(SPECIES, b, i))
              .reinterpretAsInts()
              .and(masks)
              .reinterpretAsFloats()
              .sub(thresholds)
              .mul(FloatVector.fromArray(SPECIES, weights, i))
              .reinterpretAsInts()
              .and(high)
              .or(places);
      places = places.add(advance);
      largest = largest.max(key);
    }
    return largest.reduceLanes(VectorOperators.MAX);
  }
}
