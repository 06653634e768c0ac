package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/** Kernels on one or two rows. Each handles a whole number of vectors; the caller does the rest. */
public final class VectorRows {
  private static final VectorSpecies<Integer> INTS = SPECIES.withLanes(int.class);
  private static final VectorShuffle<Float> SWAP_8 = swap(8);
  private static final VectorShuffle<Float> SWAP_4 = swap(4);
  private static final VectorShuffle<Float> SWAP_2 = swap(2);
  private static final VectorShuffle<Float> SWAP_1 = swap(1);

  private VectorRows() {}

  /** The inner product. */
  public static float dot(float[] a, int at, float[] b, int length) {
    FloatVector even = FloatVector.zero(SPECIES);
    FloatVector odd = even;
    int i = 0;
    for (; i + 2 * LANES <= length; i += 2 * LANES) {
      even = load(a, at + i).fma(load(b, i), even);
      odd = load(a, at + i + LANES).fma(load(b, i + LANES), odd);
    }
    if (i < length) {
      even = load(a, at + i).fma(load(b, i), even);
    }
    return sum(even.add(odd));
  }

  /** The squared Euclidean distance. */
  public static float squaredDistance(float[] a, float[] b, int length) {
    FloatVector total = FloatVector.zero(SPECIES);
    for (int i = 0; i < length; i += LANES) {
      FloatVector difference = load(a, i).sub(load(b, i));
      total = difference.fma(difference, total);
    }
    return sum(total);
  }

  /** Adds gain times x to y. */
  public static void addScaled(float gain, float[] x, int xAt, float[] y, int yAt, int length) {
    FloatVector gains = FloatVector.broadcast(SPECIES, gain);
    for (int i = 0; i < length; i += LANES) {
      load(x, xAt + i).fma(gains, load(y, yAt + i)).intoArray(y, yAt + i);
    }
  }

  /** The largest magnitude, or NaN if there is one. */
  public static float largestMagnitude(float[] a, int length) {
    // Magnitudes order as their bits do, and an integer maximum is one instruction.
    IntVector largest = IntVector.zero(INTS);
    for (int i = 0; i < length; i += LANES) {
      largest = largest.max(load(a, i).reinterpretAsInts().and(Integer.MAX_VALUE));
    }
    return Float.intBitsToFloat(largest.reduceLanes(VectorOperators.MAX));
  }

  /** One bit for each nonzero among the 32 values from {@code at}. */
  public static int nonzeroBits(float[] a, int at) {
    // VectorMask.toLong is not compiled to an instruction before JDK 18.
    IntVector zero = IntVector.zero(INTS);
    IntVector bits = zero;
    for (int i = 0; i < Integer.SIZE; i += LANES) {
      VectorMask<Integer> nonzero =
          load(a, at + i)
              .reinterpretAsInts()
              .and(Integer.MAX_VALUE)
              .compare(VectorOperators.GT, zero);
      bits = bits.or(zero.blend(IntVector.fromArray(INTS, Lanes.BITS, i), nonzero));
    }
    return bits.reduceLanes(VectorOperators.OR);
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

  static FloatVector load(float[] a, int at) {
    return FloatVector.fromArray(SPECIES, a, at);
  }
}
