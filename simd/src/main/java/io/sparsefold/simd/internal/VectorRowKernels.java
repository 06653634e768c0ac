package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.INTS;
import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;
import static io.sparsefold.simd.internal.Lanes.load;
import static io.sparsefold.simd.internal.Lanes.sum;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;

/** Takes the whole vectors of a row, and leaves the remainder to the scalar loops. */
final class VectorRowKernels extends RowKernels {
  @Override
  public float dot(float[] a, int at, float[] b, int length) {
    int done = length & -LANES;
    return addProducts(done > 0 ? vectorDot(a, at, b, done) : 0, a, at, b, done, length);
  }

  @Override
  public float squaredDistance(float[] a, float[] b, int length) {
    int done = length & -LANES;
    return addSquaredDifferences(done > 0 ? vectorDistance(a, b, done) : 0, a, b, done, length);
  }

  @Override
  public void addScaled(float gain, float[] x, int xAt, float[] y, int yAt, int length) {
    int done = length & -LANES;
    FloatVector gains = FloatVector.broadcast(SPECIES, gain);
    for (int i = 0; i < done; i += LANES) {
      gains
          .fma(
              FloatVector.fromArray(SPECIES, x, xAt + i),
              FloatVector.fromArray(SPECIES, y, yAt + i))
          .intoArray(y, yAt + i);
    }
    super.addScaled(gain, x, xAt + done, y, yAt + done, length - done);
  }

  @Override
  public float largestMagnitude(float[] a, int length) {

    int done = length & -LANES;
    return maxMagnitude(done > 0 ? vectorMagnitude(a, done) : 0, a, done, length);
  }

  @Override
  public int nonzeros(float[] row, int length, int[] indices, float[] values) {

    int count = 0;
    int k = 0;
    for (; k + Long.SIZE <= length; k += Long.SIZE) {
      long bits =
          Integer.toUnsignedLong(nonzeroBits(row, k))
              | (long) nonzeroBits(row, k + Integer.SIZE) << Integer.SIZE;
      for (; bits != 0; bits &= bits - 1) {
        int index = k + Long.numberOfTrailingZeros(bits);
        indices[count] = index;
        values[count++] = row[index];
      }
    }
    return appendNonzeros(count, row, k, length, indices, values);
  }

  @Override
  public int firstAtMost(float[] values, int from, int to, float limit) {
    FloatVector limits = FloatVector.broadcast(SPECIES, limit);
    for (int i = from; i < to; i += LANES) {
      VectorMask<Float> small =
          FloatVector.fromArray(SPECIES, values, i).compare(VectorOperators.LE, limits);
      if (small.anyTrue()) {
        return i + small.firstTrue();
      }
    }
    return to;
  }

  @Override
  public void adam(
      float[] gradient, float[] moments, float[] rates, AdamStep step, int from, int to) {
    float beta1 = step.beta1(), beta2 = step.beta2(), epsilon = step.epsilon();
    int squares = gradient.length;
    int done = from + ((to - from) & -LANES);
    for (int i = from; i < done; i += LANES) {
      FloatVector g = load(gradient, i).mul(step.scale()).add(epsilon * epsilon);
      FloatVector mean = load(moments, i).sub(g).mul(beta1).add(g);
      FloatVector square = load(moments, squares + i).mul(beta2).add(g.mul(g).mul(1 - beta2));
      mean.intoArray(moments, i);
      square.intoArray(moments, squares + i);
      mean.mul(load(rates, i))
          .mul(step.biasCorrection())
          .div(square.sqrt().add(epsilon))
          .intoArray(gradient, i);
    }
    super.adam(gradient, moments, rates, step, done, to);
  }

  private static float vectorDot(float[] a, int at, float[] b, int length) {
    FloatVector even = FloatVector.zero(SPECIES);
    FloatVector odd = even;
    int i = 0;
    for (; i + 2 * LANES <= length; i += 2 * LANES) {
      even =
          FloatVector.fromArray(SPECIES, a, at + i).fma(FloatVector.fromArray(SPECIES, b, i), even);
      odd =
          FloatVector.fromArray(SPECIES, a, at + i + LANES)
              .fma(FloatVector.fromArray(SPECIES, b, i + LANES), odd);
    }
    if (i < length) {
      even =
          FloatVector.fromArray(SPECIES, a, at + i).fma(FloatVector.fromArray(SPECIES, b, i), even);
    }
    FloatVector all = even.add(odd); // Lanes.sum, spelled out: see the package's rules.
    all = LANES > 8 ? all.add(all.rearrange(Lanes.SWAP_8)) : all;
    all = LANES > 4 ? all.add(all.rearrange(Lanes.SWAP_4)) : all;
    all = all.add(all.rearrange(Lanes.SWAP_2));
    return all.add(all.rearrange(Lanes.SWAP_1)).lane(0);
  }

  private static float vectorDistance(float[] a, float[] b, int length) {
    FloatVector total = FloatVector.zero(SPECIES);
    for (int i = 0; i < length; i += LANES) {
      FloatVector difference = load(a, i).sub(load(b, i));
      total = difference.fma(difference, total);
    }
    return sum(total);
  }

  private static float vectorMagnitude(float[] a, int length) {
    // Magnitudes order as their bits do, and an integer maximum is one instruction.
    IntVector largest = IntVector.zero(INTS);
    for (int i = 0; i < length; i += LANES) {
      largest =
          FloatVector.fromArray(SPECIES, a, i)
              .reinterpretAsInts()
              .and(Integer.MAX_VALUE)
              .max(largest);
    }
    return Float.intBitsToFloat(largest.reduceLanes(VectorOperators.MAX));
  }

  /** One bit for each nonzero among the 32 values from {@code at}. */
  private static int nonzeroBits(float[] a, int at) {
    // VectorMask.toLong is not compiled to an instruction before JDK 18.
    IntVector zero = IntVector.zero(INTS);
    IntVector bits = zero;
    for (int i = 0; i < Integer.SIZE; i += LANES) {
      VectorMask<Integer> nonzero =
          FloatVector.fromArray(SPECIES, a, at + i)
              .reinterpretAsInts()
              .and(Integer.MAX_VALUE)
              .compare(VectorOperators.GT, zero);
      bits = zero.blend(IntVector.fromArray(INTS, Lanes.BITS, i), nonzero).or(bits);
    }
    return bits.reduceLanes(VectorOperators.OR);
  }
}
