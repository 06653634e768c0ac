package io.sparsefold.core.internal.kernels;

import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.RowKernels;
import java.util.Arrays;

/** Finds small values in rows that {@link #rows} made. */
public final class Scan {
  private static final RowKernels KERNELS = KernelProvider.get().rows();

  private Scan() {}

  /** The first index in a range whose value is at most the limit; {@code to} or more if none is. */
  public static int firstAtMost(float[] values, int from, int to, float limit) {
    return KERNELS.firstAtMost(values, from, to, limit);
  }

  /**
   * Fills a list with the smallest of the first {@code length} values, rising, and returns its last
   * entry: infinity if there are too few values.
   */
  public static float lastOfSmallest(float[] values, int length, float[] smallest) {
    Arrays.fill(smallest, Float.POSITIVE_INFINITY);
    int last = smallest.length - 1;
    for (int i = 0; i < length; i++) {
      if (values[i] < smallest[last]) {
        int at = last;
        for (; at > 0 && smallest[at - 1] > values[i]; at--) {
          smallest[at] = smallest[at - 1];
        }
        smallest[at] = values[i];
      }
    }
    return smallest[last];
  }

  /** The first index of the smallest among the first {@code length} values. */
  public static int smallest(float[] values, int length) {
    int best = 0;
    for (int at = 0; at < length; ) {
      best = at;
      at = firstAtMost(values, at + 1, length, Math.nextDown(values[best]));
    }
    return best;
  }

  /** Room for so many products of this width, and for the scans' reading past their ends. */
  public static float[][] rows(int count, int width) {
    return new float[count][Kernels.padded(width) + Kernels.LANES];
  }
}
