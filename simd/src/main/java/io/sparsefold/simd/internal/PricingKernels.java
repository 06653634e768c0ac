package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.CacheLine.START;

/**
 * The search for entering atoms in a large dictionary, in scalar code. The values of c and m begin
 * at {@link CacheLine#START}.
 */
public class PricingKernels {

  /** The words of a row of 16-bit values are a multiple of this. */
  public static final int STRIP = 64;

  PricingKernels() {}

  /**
   * Sums {@code gains[i]} times the row that begins at {@code words[starts[i]]}, and scales each
   * column. Word j is the value of column j, and shifted left by 16 bits that of column half + j.
   */
  public void combine(
      int[] starts, float[] gains, int count, int[] words, int half, float[] scales, float[] out) {
    for (int j = 0; j < half; j += 2) {
      float high0 = 0, high1 = 0, low0 = 0, low1 = 0;
      for (int i = 0; i < count; i++) {
        int word0 = words[starts[i] + j];
        int word1 = words[starts[i] + j + 1];
        high0 += gains[i] * (float) word0;
        high1 += gains[i] * (float) word1;
        low0 += gains[i] * (float) (word0 << 16);
        low1 += gains[i] * (float) (word1 << 16);
      }
      out[j] = high0 * scales[j];
      out[j + 1] = high1 * scales[j + 1];
      out[half + j] = low0 * scales[half + j];
      out[half + j + 1] = low1 * scales[half + j + 1];
    }
  }

  /**
   * With g the values from {@code row[at]} on, subtracts gain·g from c and adds g² to m. Returns
   * the largest c AND mask, or 0.
   */
  public float applyRow(float[] row, int at, float gain, float[] c, float[] m, int mask) {
    int largest = 0;
    for (int j = 0; j < c.length - START; j++) {
      c[START + j] -= gain * row[at + j];
      m[START + j] += row[at + j] * row[at + j];
      largest = Math.max(largest, Float.floatToRawIntBits(c[START + j]) & mask);
    }
    return Float.intBitsToFloat(largest);
  }

  /**
   * Lists, in no fixed order, the places whose bound (c AND mask) + slope·m is above a limit, and
   * returns their number.
   *
   * @param scratch room for a bit a place, and for 16 more words
   * @param out room for one more than all places
   */
  public int listAbove(
      float[] c, float[] m, int mask, float slope, float limit, int[] scratch, int[] out) {
    int count = 0;
    for (int j = 0; j < c.length - START; j++) {
      out[count] = j;
      float strength = Float.intBitsToFloat(Float.floatToRawIntBits(c[START + j]) & mask);
      count += strength + slope * m[START + j] > limit ? 1 : 0;
    }
    return count;
  }
}
