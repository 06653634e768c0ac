package io.sparsefold.core.internal.kernels;

import io.sparsefold.core.Matrix;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.RowKernels;

/** Kernels on the first {@code length} values of one or two rows. */
public final class Kernels {
  private static final RowKernels KERNELS = KernelProvider.get().rows();

  /** Floats in a vector, or 1 for scalar code. */
  public static final int LANES = KernelProvider.get().lanes();

  private Kernels() {}

  /** A width rounded up to whole vectors on every machine. */
  public static int padded(int width) {
    return (width + 15) & -16;
  }

  /** The inner product. */
  public static float dot(float[] a, float[] b, int length) {
    return dot(a, 0, b, length);
  }

  /** The inner product of a slice of a with b. */
  public static float dot(float[] a, int at, float[] b, int length) {
    return KERNELS.dot(a, at, b, length);
  }

  /** The squared length of one row of a matrix. */
  public static float squaredLength(Matrix rows, int row) {
    float[] values = RowOps.stored(rows, row);
    return dot(values, values, values.length);
  }

  /** The squared Euclidean distance. */
  public static float squaredDistance(float[] a, float[] b, int length) {
    return KERNELS.squaredDistance(a, b, length);
  }

  /** Adds gain times x to y. */
  public static void addScaled(float gain, float[] x, float[] y, int length) {
    addScaled(gain, x, 0, y, 0, length);
  }

  /** Adds gain times a slice of x to a slice of y. */
  public static void addScaled(float gain, float[] x, int xAt, float[] y, int yAt, int length) {
    KERNELS.addScaled(gain, x, xAt, y, yAt, length);
  }

  /** Sets out to gain times x. The JIT vectorises this by itself. */
  public static void scale(float gain, float[] x, float[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = gain * x[i];
    }
  }

  /** The largest magnitude, or NaN if there is one. */
  public static float largestMagnitude(float[] a, int length) {
    return KERNELS.largestMagnitude(a, length);
  }

  /**
   * Lists the nonzeros of a row by rising index, and returns their number. Both lists need room for
   * {@code length} entries.
   */
  public static int nonzeros(float[] row, int length, int[] indices, float[] values) {
    return KERNELS.nonzeros(row, length, indices, values);
  }
}
