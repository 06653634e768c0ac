package io.sparsefold.core.internal.kernels;

import io.sparsefold.simd.internal.VectorRows;

/** Kernels on the first {@code length} values of one or two rows. */
public final class Kernels {
  private Kernels() {}

  /** The inner product. */
  public static float dot(float[] a, float[] b, int length) {
    return dot(a, 0, b, length);
  }

  /** The inner product of a stretch of a with b. */
  public static float dot(float[] a, int at, float[] b, int length) {
    int done = Simd.vectorPart(length);
    float sum = done > 0 ? VectorRows.dot(a, at, b, done) : 0;
    for (int i = done; i < length; i++) {
      sum += a[at + i] * b[i];
    }
    return sum;
  }

  /** The squared Euclidean distance. */
  public static float squaredDistance(float[] a, float[] b, int length) {
    int done = Simd.vectorPart(length);
    float sum = done > 0 ? VectorRows.squaredDistance(a, b, done) : 0;
    for (int i = done; i < length; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum;
  }

  /** Adds gain times x to y. */
  public static void addScaled(float gain, float[] x, float[] y, int length) {
    addScaled(gain, x, 0, y, 0, length);
  }

  /** Adds gain times a stretch of x to a stretch of y. */
  public static void addScaled(float gain, float[] x, int xAt, float[] y, int yAt, int length) {
    int done = Simd.vectorPart(length);
    if (done > 0) {
      VectorRows.addScaled(gain, x, xAt, y, yAt, done);
    }
    for (int i = done; i < length; i++) {
      y[yAt + i] += gain * x[xAt + i];
    }
  }

  /** Sets out to gain times x. The JIT vectorises this by itself. */
  public static void scale(float gain, float[] x, float[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = gain * x[i];
    }
  }

  /** The largest magnitude, or NaN if there is one. */
  public static float largestMagnitude(float[] a, int length) {
    int done = Simd.vectorPart(length);
    float largest = done > 0 ? VectorRows.largestMagnitude(a, done) : 0;
    for (int i = done; i < length; i++) {
      largest = Math.max(largest, Math.abs(a[i]));
    }
    return largest;
  }

  /**
   * Lists the nonzeros of a row by rising index, and returns their number. Both lists need room for
   * {@code length} entries.
   */
  public static int nonzeros(float[] row, int length, int[] indices, float[] values) {
    int count = 0;
    int k = 0;
    for (; Simd.ENABLED && k + Long.SIZE <= length; k += Long.SIZE) {
      long bits =
          Integer.toUnsignedLong(VectorRows.nonzeroBits(row, k))
              | (long) VectorRows.nonzeroBits(row, k + Integer.SIZE) << Integer.SIZE;
      for (; bits != 0; bits &= bits - 1) {
        int index = k + Long.numberOfTrailingZeros(bits);
        indices[count] = index;
        values[count++] = row[index];
      }
    }
    for (; k < length; k++) {
      indices[count] = k;
      values[count] = row[k];
      count += row[k] != 0 ? 1 : 0;
    }
    return count;
  }
}
