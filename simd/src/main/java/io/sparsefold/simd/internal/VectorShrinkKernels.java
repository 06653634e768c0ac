package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.INTS;
import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/** Compares magnitudes as integers, whose maximum is one instruction. */
final class VectorShrinkKernels extends ShrinkKernels {
  @Override
  public void mix(
      float ga, float[] a, float gb, float[] b, float gc, float[] c, float[] out, int length) {
    FloatVector va = FloatVector.broadcast(SPECIES, ga);
    FloatVector vb = FloatVector.broadcast(SPECIES, gb);
    FloatVector vc = FloatVector.broadcast(SPECIES, gc);
    for (int i = 0; i < length; i += LANES) {
      FloatVector sum = FloatVector.fromArray(SPECIES, a, i).mul(va);
      sum = FloatVector.fromArray(SPECIES, b, i).fma(vb, sum);
      FloatVector.fromArray(SPECIES, c, i).fma(vc, sum).intoArray(out, i);
    }
  }

  @Override
  public float peak(float[] values, int mask, int length) {
    IntVector peak = IntVector.zero(INTS);
    for (int i = 0; i < length; i += LANES) {
      peak = FloatVector.fromArray(SPECIES, values, i).reinterpretAsInts().and(mask).max(peak);
    }
    return Float.intBitsToFloat(peak.reduceLanes(VectorOperators.MAX));
  }

  @Override
  public int passing(
      float[] values, int mask, float[] thresholds, float shift, int size, int[] indices) {

    int count = 0;
    for (int k = 0; k < size; k += Long.SIZE) {
      long bits =
          Integer.toUnsignedLong(passingBits(values, mask, thresholds, shift, k))
              | (long) passingBits(values, mask, thresholds, shift, k + 32) << 32;
      int end = count + Long.bitCount(bits);
      // Four at a time, spare ones included, so that the usual word costs no mispredicted branch.
      do {
        for (int i = 0; i < 4; i++, bits &= bits - 1) {
          indices[count + i] = k + Long.numberOfTrailingZeros(bits);
        }
        count += 4;
      } while (bits != 0);
      count = end;
    }
    while (count > 0
        && indices[count - 1] >= size) { // An infinite gain turns the padding into NaN.
      count--;
    }
    return count;
  }

  /** One bit for each of the 32 values from {@code at} that passes. */
  private static int passingBits(
      float[] values, int mask, float[] thresholds, float shift, int at) {
    IntVector zero = IntVector.zero(INTS);
    IntVector bits = zero;
    for (int i = 0; i < Integer.SIZE; i += LANES) {
      // As integers, positive floats keep their order, and negative ones stay below zero.
      IntVector magnitude =
          FloatVector.fromArray(SPECIES, values, at + i).reinterpretAsInts().and(mask);
      IntVector cutoff =
          FloatVector.fromArray(SPECIES, thresholds, at + i)
              .add(shift)
              .reinterpretAsInts()
              .max(zero);
      IntVector bit = IntVector.fromArray(INTS, Lanes.BITS, i);
      bits = zero.blend(bit, magnitude.compare(VectorOperators.GT, cutoff)).or(bits);
    }
    return bits.reduceLanes(VectorOperators.OR);
  }

  @Override
  public int largestKey(
      float[] a, float[] b, int mask, float lambda, float[] weights, int from, int to, int low) {
    IntVector largest = IntVector.zero(INTS);
    IntVector masks = IntVector.broadcast(INTS, mask);
    IntVector high = IntVector.broadcast(INTS, ~low);
    IntVector indices = IntVector.fromArray(INTS, Lanes.INDICES, 0);
    IntVector advance = IntVector.broadcast(INTS, LANES);
    FloatVector thresholds = FloatVector.broadcast(SPECIES, lambda);
    for (int i = from; i < to; i += LANES) {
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
              .or(indices);
      indices = advance.add(indices);
      largest = key.max(largest);
    }
    return largest.reduceLanes(VectorOperators.MAX);
  }
}
