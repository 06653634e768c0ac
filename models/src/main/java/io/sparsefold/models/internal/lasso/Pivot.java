package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShrinkKernels;

/**
 * The search for the atom that most violates its optimality condition. The answer is one int, a
 * key, that holds the atom and the leading ten bits of its violation.
 */
public final class Pivot {
  private static final ShrinkKernels KERNELS = KernelProvider.get().shrinkage();

  /** The low bits of a key, which hold its atom. The others are its violation's own. */
  private static final int INDEX_MASK = (1 << 14) - 1;

  private Pivot() {}

  /**
   * The key of the largest (|target − fitted| − threshold) × weight.
   *
   * @param nonNegative whether to leave out the magnitude, so that only a larger target counts
   * @param length a {@linkplain Kernels#padded padded} length
   */
  public static int find(
      float[] target,
      float[] fitted,
      boolean nonNegative,
      float threshold,
      float[] weights,
      int length) {
    int mask = nonNegative ? -1 : Integer.MAX_VALUE;
    return KERNELS.largestKey(target, fitted, mask, threshold, weights, 0, length, INDEX_MASK);
  }

  /** The atom of a key. */
  public static int atom(int key) {
    return key & INDEX_MASK;
  }

  /** The violation of a key; 0 if no atom has one. */
  public static float violation(int key) {
    return Float.intBitsToFloat(key & ~INDEX_MASK);
  }
}
