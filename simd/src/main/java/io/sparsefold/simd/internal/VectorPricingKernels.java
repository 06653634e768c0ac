package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.INTS;
import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;
import static io.sparsefold.simd.internal.Lanes.load;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/** Keeps a strip of columns in registers while the rows stream past. */
final class VectorPricingKernels extends PricingKernels {
  @Override
  public void chunkKeys(
      float[] a,
      float[] b,
      int mask,
      float threshold,
      float[] weights,
      int from,
      int to,
      int[] keys) {
    for (int first = from; first < to; first += CHUNK) {
      keys[first / CHUNK] = key(a, b, mask, threshold, weights, first, Math.min(to, first + CHUNK));
    }
  }

  private static int key(
      float[] a, float[] b, int mask, float threshold, float[] weights, int from, int to) {
    IntVector largest = IntVector.zero(INTS);
    IntVector masks = IntVector.broadcast(INTS, mask);
    IntVector high = IntVector.broadcast(INTS, -CHUNK);
    IntVector places = IntVector.fromArray(INTS, Lanes.INDICES, 0);
    IntVector advance = IntVector.broadcast(INTS, LANES);
    FloatVector thresholds = FloatVector.broadcast(SPECIES, threshold);
    for (int k = from; k < to; k += LANES) {
      FloatVector difference =
          load(a, k).sub(load(b, k)).reinterpretAsInts().and(masks).reinterpretAsFloats();
      largest =
          largest.max(
              difference
                  .sub(thresholds)
                  .mul(load(weights, k))
                  .reinterpretAsInts()
                  .and(high)
                  .or(places));
      places = places.add(advance);
    }
    return largest.reduceLanes(VectorOperators.MAX);
  }

  @Override
  public void combine(
      int[] starts, float[] gains, int count, int[] words, int half, float[] scales, float[] out) {
    for (int j = 0; j < half; j += 4 * LANES) {
      strip(starts, gains, count, words, j, half, out);
    }
    for (int j = 0; j < 2 * half; j += LANES) {
      load(out, j).mul(load(scales, j)).intoArray(out, j);
    }
  }

  private static void strip(
      int[] starts, float[] gains, int count, int[] words, int j, int half, float[] out) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector h0 = zero, h1 = zero, h2 = zero, h3 = zero;
    FloatVector l0 = zero, l1 = zero, l2 = zero, l3 = zero;
    for (int i = 0; i < count; i++) {
      int at = starts[i] + j;
      FloatVector gain = FloatVector.broadcast(SPECIES, gains[i]);
      IntVector w0 = IntVector.fromArray(INTS, words, at);
      h0 = high(w0).fma(gain, h0);
      l0 = low(w0).fma(gain, l0);
      IntVector w1 = IntVector.fromArray(INTS, words, at + LANES);
      h1 = high(w1).fma(gain, h1);
      l1 = low(w1).fma(gain, l1);
      IntVector w2 = IntVector.fromArray(INTS, words, at + 2 * LANES);
      h2 = high(w2).fma(gain, h2);
      l2 = low(w2).fma(gain, l2);
      IntVector w3 = IntVector.fromArray(INTS, words, at + 3 * LANES);
      h3 = high(w3).fma(gain, h3);
      l3 = low(w3).fma(gain, l3);
    }
    h0.intoArray(out, j);
    h1.intoArray(out, j + LANES);
    h2.intoArray(out, j + 2 * LANES);
    h3.intoArray(out, j + 3 * LANES);
    l0.intoArray(out, half + j);
    l1.intoArray(out, half + j + LANES);
    l2.intoArray(out, half + j + 2 * LANES);
    l3.intoArray(out, half + j + 3 * LANES);
  }

  private static FloatVector high(IntVector words) {
    return (FloatVector) words.convertShape(VectorOperators.I2F, SPECIES, 0);
  }

  private static FloatVector low(IntVector words) {
    return high(words.lanewise(VectorOperators.LSHL, 16));
  }

  @Override
  public int applyRow(
      float[] row, int at, float gain, float weight, float[] c, float[] m, int mask, float slope) {
    FloatVector gains = FloatVector.broadcast(SPECIES, -gain);
    FloatVector weights = FloatVector.broadcast(SPECIES, weight);
    FloatVector slopes = FloatVector.broadcast(SPECIES, slope);
    IntVector masks = IntVector.broadcast(INTS, mask);
    IntVector high = IntVector.broadcast(INTS, -MAX_BOUNDED);
    IntVector places = IntVector.fromArray(INTS, Lanes.INDICES, 0);
    IntVector advance = IntVector.broadcast(INTS, LANES);
    IntVector largest = IntVector.zero(INTS);
    for (int j = 0; j < c.length - START; j += LANES) {
      FloatVector g = load(row, at + j);
      FloatVector correlation = g.fma(gains, load(c, START + j));
      FloatVector square = g.mul(weights).fma(g, load(m, START + j));
      correlation.intoArray(c, START + j);
      square.intoArray(m, START + j);
      FloatVector bound =
          square.fma(slopes, correlation.reinterpretAsInts().and(masks).reinterpretAsFloats());
      largest = largest.max(bound.reinterpretAsInts().and(high).or(places));
      places = places.add(advance);
    }
    return largest.reduceLanes(VectorOperators.MAX) & (MAX_BOUNDED - 1);
  }

  /**
   * Each lane collects the sign bits of 32 vectors, so that the pass has no branch to mispredict.
   */
  @Override
  public int listAbove(
      float[] c, float[] m, int mask, float slope, float limit, int[] scratch, int[] out) {
    int length = c.length - START;
    int group = Integer.SIZE * LANES;
    int count = 0;
    for (int from = 0; from < length; from += group) {
      int to = Math.min(length, from + group);
      signBits(c, m, mask, slope, limit, START + from, START + to, scratch);
      for (int lane = 0; lane < LANES; lane++) {
        for (int bits = scratch[lane]; bits != 0; bits &= bits - 1) {
          out[count++] = to - group + Integer.numberOfTrailingZeros(bits) * LANES + lane;
        }
      }
    }
    return count;
  }

  /** The last vector's bit is the highest. */
  private static void signBits(
      float[] c, float[] m, int mask, float slope, float limit, int from, int to, int[] out) {
    FloatVector slopes = FloatVector.broadcast(SPECIES, slope);
    FloatVector limits = FloatVector.broadcast(SPECIES, limit);
    IntVector masks = IntVector.broadcast(INTS, mask);
    IntVector sign = IntVector.broadcast(INTS, Integer.MIN_VALUE);
    IntVector bits = IntVector.zero(INTS);
    for (int j = from; j < to; j += LANES) {
      FloatVector bound =
          load(m, j).fma(slopes, load(c, j).reinterpretAsInts().and(masks).reinterpretAsFloats());
      bits =
          bits.lanewise(VectorOperators.LSHR, 1)
              .or(limits.sub(bound).reinterpretAsInts().and(sign));
    }
    bits.intoArray(out, 0);
  }
}
