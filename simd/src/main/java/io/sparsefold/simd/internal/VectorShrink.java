package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The dense part of a network's layer. A value's magnitude is its bits under a mask: without the
 * sign for signed codes, and whole for non-negative ones.
 */
public final class VectorShrink {
  private static final VectorSpecies<Integer> INTS = SPECIES.withLanes(int.class);

  private VectorShrink() {}

  /** Sets out to {@code ga·a + gb·b + gc·c}. */
  public static void mix(
      float ga, float[] a, float gb, float[] b, float gc, float[] c, float[] out, int length) {
    FloatVector va = FloatVector.broadcast(SPECIES, ga);
    FloatVector vb = FloatVector.broadcast(SPECIES, gb);
    FloatVector vc = FloatVector.broadcast(SPECIES, gc);
    for (int i = 0; i < length; i += LANES) {
      load(c, i).fma(vc, load(b, i).fma(vb, load(a, i).mul(va))).intoArray(out, i);
    }
  }

  /** The largest magnitude, or 0 if none is above that. */
  public static float peak(float[] values, int mask, int length) {
    IntVector peak = IntVector.zero(INTS);
    for (int i = 0; i < length; i += LANES) {
      peak = peak.max(load(values, i).reinterpretAsInts().and(mask));
    }
    return Float.intBitsToFloat(peak.reduceLanes(VectorOperators.MAX));
  }

  /** One bit for each of the 32 values from {@code at} whose magnitude passes threshold + shift. */
  public static int passing(float[] values, int mask, float[] thresholds, float shift, int at) {
    IntVector zero = IntVector.zero(INTS);
    IntVector bits = zero;
    for (int i = 0; i < Integer.SIZE; i += LANES) {
      // As integers, positive floats keep their order, and negative ones stay below zero.
      IntVector magnitude = load(values, at + i).reinterpretAsInts().and(mask);
      IntVector bar = load(thresholds, at + i).add(shift).reinterpretAsInts().max(zero);
      IntVector bit = IntVector.fromArray(INTS, Lanes.BITS, i);
      bits = bits.or(zero.blend(bit, magnitude.compare(VectorOperators.GT, bar)));
    }
    return bits.reduceLanes(VectorOperators.OR);
  }

  private static FloatVector load(float[] a, int at) {
    return FloatVector.fromArray(SPECIES, a, at);
  }
}
