package io.sparsefold.simd.internal;

import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/** The one vector shape that the kernels use: the machine's widest, up to 512 bits. */
final class Lanes {
  static final VectorSpecies<Float> SPECIES =
      FloatVector.SPECIES_PREFERRED.length() > 16
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_PREFERRED;
  static final VectorSpecies<Integer> INTS = SPECIES.withLanes(int.class);
  static final VectorSpecies<Double> DOUBLES = SPECIES.withLanes(double.class);
  static final int LANES = SPECIES.length();
  static final int DOUBLE_LANES = DOUBLES.length();

  /** The number of each lane. */
  static final int[] INDICES = IntStream.range(0, LANES).toArray();

  /** The bit that stands for each of 32 lanes. */
  static final int[] BITS = IntStream.range(0, Integer.SIZE).map(lane -> 1 << lane).toArray();

  static final VectorShuffle<Float> SWAP_8 = swap(8);
  static final VectorShuffle<Float> SWAP_4 = swap(4);
  static final VectorShuffle<Float> SWAP_2 = swap(2);
  static final VectorShuffle<Float> SWAP_1 = swap(1);

  private Lanes() {}

  static FloatVector load(float[] a, int at) {
    return FloatVector.fromArray(SPECIES, a, at);
  }

  static DoubleVector load(double[] a, int at) {
    return DoubleVector.fromArray(DOUBLES, a, at);
  }

  /**
   * Adds the lanes in a fixed order. {@code reduceLanes} leaves its order open, and so could give
   * other bits once the JIT has compiled it.
   */
  static float sum(FloatVector v) {
    FloatVector eight = LANES > 8 ? v.add(v.rearrange(SWAP_8)) : v;
    FloatVector four = LANES > 4 ? eight.add(eight.rearrange(SWAP_4)) : eight;
    FloatVector two = four.add(four.rearrange(SWAP_2));
    return two.add(two.rearrange(SWAP_1)).lane(0);
  }

  private static VectorShuffle<Float> swap(int distance) {
    return VectorShuffle.fromOp(SPECIES, lane -> (lane ^ distance) % LANES);
  }
}
