package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.VectorSupport.multiplyAdd;

/**
 * The dense part of a network's layer and of an active set's step, in scalar code. A value's
 * magnitude is its bits under a mask: without the sign for signed codes, and whole for non-negative
 * ones.
 */
public class ShrinkKernels {
  ShrinkKernels() {}

  /** Sets out to {@code ga·a + gb·b + gc·c}, over a multiple of 16 values. */
  public void mix(
      float ga, float[] a, float gb, float[] b, float gc, float[] c, float[] out, int length) {
    for (int k = 0; k < length; k++) {
      out[k] = multiplyAdd(gc, c[k], multiplyAdd(gb, b[k], ga * a[k]));
    }
  }

  /** The largest magnitude among a multiple of 16 values, or 0 if none is above that. */
  public float peak(float[] values, int mask, int length) {
    int peak = 0;
    for (int k = 0; k < length; k++) {
      peak = Math.max(peak, Float.floatToRawIntBits(values[k]) & mask);
    }
    return Float.intBitsToFloat(peak);
  }

  /**
   * Lists the indices whose magnitude is above both zero and threshold + shift, and returns their
   * number. The arrays are padded to a multiple of 64, and the list has four spare entries.
   */
  public int passing(
      float[] values, int mask, float[] thresholds, float shift, int size, int[] indices) {
    int count = 0;
    for (int k = 0; k < size; k++) {
      int cutoff = Math.max(0, Float.floatToRawIntBits(thresholds[k] + shift));
      indices[count] = k;
      count += (Float.floatToRawIntBits(values[k]) & mask) > cutoff ? 1 : 0;
    }
    return count;
  }

  /**
   * The largest (((a − b) AND mask) − λ) × weight in a range, or 0, with its place in the range as
   * the bits of {@code low}.
   */
  public int largestKey(
      float[] a, float[] b, int mask, float lambda, float[] weights, int from, int to, int low) {
    int largest = 0;
    for (int k = from; k < to; k++) {
      float violation = (masked(a[k] - b[k], mask) - lambda) * weights[k];
      largest = Math.max(largest, (Float.floatToRawIntBits(violation) & ~low) | (k - from));
    }
    return largest;
  }

  static float masked(float value, int mask) {
    return Float.intBitsToFloat(Float.floatToRawIntBits(value) & mask);
  }
}
