package io.sparsefold.core.internal.kernels;

import io.sparsefold.simd.internal.VectorPivot;

/**
 * The search for the atom that most violates its optimality condition. The answer is one int, a
 * key, that holds the atom and the leading ten bits of its violation.
 */
public final class Pivot {
  private static final int PLACE = VectorPivot.PLACE;

  private Pivot() {}

  /**
   * The key of the largest (|target − fitted| − threshold) × weight.
   *
   * @param upwardOnly whether to leave out the magnitude, so that only a larger target counts
   * @param length a {@linkplain Simd#padded padded} length
   */
  public static int find(
      float[] target,
      float[] fitted,
      boolean upwardOnly,
      float threshold,
      float[] weights,
      int length) {
    if (Simd.ENABLED) {
      int mask = upwardOnly ? -1 : Integer.MAX_VALUE;
      return VectorPivot.largestKey(target, fitted, mask, threshold, weights, length);
    }
    int largest = 0;
    for (int k = 0; k < length; k++) {
      float difference = target[k] - fitted[k];
      float excess = ((upwardOnly ? difference : Math.abs(difference)) - threshold) * weights[k];
      largest = Math.max(largest, (Float.floatToRawIntBits(excess) & ~PLACE) | k);
    }
    return largest;
  }

  /** The atom of a key. */
  public static int atom(int key) {
    return key & PLACE;
  }

  /** The violation of a key; 0 if no atom has one. */
  public static float violation(int key) {
    return Float.intBitsToFloat(key & ~PLACE);
  }
}
