package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.CacheLine.START;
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
  public float applyRow(float[] row, int at, float gain, float[] c, float[] m, int mask) {
    FloatVector gains = FloatVector.broadcast(SPECIES, -gain);
    IntVector masks = IntVector.broadcast(INTS, mask);
    IntVector largest = IntVector.zero(INTS);
    for (int j = START; j < c.length; j += LANES) {
      FloatVector g = FloatVector.fromArray(SPECIES, row, at - START + j);
      FloatVector correlation = g.fma(gains, FloatVector.fromArray(SPECIES, c, j));
      FloatVector square = g.fma(g, FloatVector.fromArray(SPECIES, m, j));
      correlation.intoArray(c, j);
      square.intoArray(m, j);
      largest = correlation.reinterpretAsInts().and(masks).max(largest);
    }
    return Float.intBitsToFloat(IntVector.zero(INTS).max(largest).reduceLanes(VectorOperators.MAX));
  }

  /**
   * Each lane collects a bit for each of 32 vectors. The words that hold any then form a queue,
   * from which one bit is taken at a time. No branch depends on a single place, as it would be
   * mispredicted.
   */
  @Override
  public int listAbove(
      float[] c, float[] m, int mask, float slope, float limit, int[] scratch, int[] out) {
    int length = c.length - START;
    int span = Integer.SIZE * LANES;
    for (int from = 0; from < length; from += span) {
      markAbove(c, m, mask, slope, limit, from, Math.min(length, from + span), scratch);
    }
    int count = 0;
    for (int word = 0, words = (length + span - 1) / span * LANES; word < words; word++) {
      out[count] = word;
      count += (scratch[word] | -scratch[word]) >>> 31;
    }
    for (int i = 0; i < count; i++) {
      int word = out[i];
      int bits = scratch[word];
      int rest = bits & (bits - 1);
      int end = Math.min(length, (word & -LANES) * Integer.SIZE + span);
      out[i] = end - (Integer.numberOfTrailingZeros(bits) + 1) * LANES + (word & (LANES - 1));
      scratch[word] = rest;
      out[count] = word;
      count += (rest | -rest) >>> 31;
    }
    return count;
  }

  /** The last vector's bit is the lowest. */
  private static void markAbove(
      float[] c, float[] m, int mask, float slope, float limit, int from, int to, int[] out) {
    FloatVector slopes = FloatVector.broadcast(SPECIES, slope);
    FloatVector limits = FloatVector.broadcast(SPECIES, limit);
    IntVector masks = IntVector.broadcast(INTS, mask);
    IntVector bits = IntVector.zero(INTS);
    for (int j = START + from; j < START + to; j += LANES) {
      FloatVector strength =
          FloatVector.fromArray(SPECIES, c, j).reinterpretAsInts().and(masks).reinterpretAsFloats();
      FloatVector bound = slopes.fma(FloatVector.fromArray(SPECIES, m, j), strength);
      IntVector above = limits.sub(bound).reinterpretAsInts().lanewise(VectorOperators.LSHR, 31);
      bits = above.add(bits).add(bits);
    }
    IntVector.zero(INTS).or(bits).intoArray(out, from / Integer.SIZE);
  }
}
