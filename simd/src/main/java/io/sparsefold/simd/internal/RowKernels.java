package io.sparsefold.simd.internal;

/** Kernels on the first {@code length} values of one or two rows, in scalar code. */
public class RowKernels {
  RowKernels() {}

  /** The inner product of a slice of a with b. */
  public float dot(float[] a, int at, float[] b, int length) {
    return addProducts(0, a, at, b, 0, length);
  }

  /** The squared Euclidean distance. */
  public float squaredDistance(float[] a, float[] b, int length) {
    return addSquaredDifferences(0, a, b, 0, length);
  }

  /** Adds gain times a slice of x to a slice of y. */
  public void addScaled(float gain, float[] x, int xAt, float[] y, int yAt, int length) {
    for (int i = 0; i < length; i++) {
      y[yAt + i] += gain * x[xAt + i];
    }
  }

  /** The largest magnitude, or NaN if there is one. */
  public float largestMagnitude(float[] a, int length) {
    return maxMagnitude(0, a, 0, length);
  }

  /** Lists the nonzeros by rising index, and returns their number. */
  public int nonzeros(float[] row, int length, int[] indices, float[] values) {
    return appendNonzeros(0, row, 0, length, indices, values);
  }

  /**
   * The first index in a range whose value is at most the limit; {@code to} or more if none is. It
   * may read up to a vector beyond {@code to}.
   */
  public int firstAtMost(float[] values, int from, int to, float limit) {
    for (int i = from; i < to; i++) {
      if (values[i] <= limit) {
        return i;
      }
    }
    return to;
  }

  /** The constants of one of Adam's steps. The scale is a factor on the gradient. */
  public record AdamStep(
      float scale, float biasCorrection, float beta1, float beta2, float epsilon) {}

  /** Replaces a range of a gradient with Adam's step, and updates both moments. */
  public void adam(
      float[] gradient, float[] moments, float[] rates, AdamStep step, int from, int to) {
    float beta1 = step.beta1(), beta2 = step.beta2(), epsilon = step.epsilon();
    int squares = gradient.length;
    for (int i = from; i < to; i++) {
      float g = gradient[i] * step.scale() + epsilon * epsilon;
      moments[i] = (moments[i] - g) * beta1 + g;
      moments[squares + i] = moments[squares + i] * beta2 + g * g * (1 - beta2);
      float divisor = (float) Math.sqrt(moments[squares + i]) + epsilon;
      gradient[i] = moments[i] * rates[i] * step.biasCorrection() / divisor;
    }
  }

  // The loops below continue from a partial result, so that they also finish the vector kernels.

  static float addProducts(float sum, float[] a, int at, float[] b, int from, int to) {
    for (int i = from; i < to; i++) {
      sum += a[at + i] * b[i];
    }
    return sum;
  }

  static float addSquaredDifferences(float sum, float[] a, float[] b, int from, int to) {
    for (int i = from; i < to; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum;
  }

  static float maxMagnitude(float largest, float[] a, int from, int to) {
    for (int i = from; i < to; i++) {
      largest = Math.max(largest, Math.abs(a[i]));
    }
    return largest;
  }

  static int appendNonzeros(
      int count, float[] row, int from, int to, int[] indices, float[] values) {
    for (int k = from; k < to; k++) {
      indices[count] = k;
      values[count] = row[k];
      count += row[k] != 0 ? 1 : 0;
    }
    return count;
  }
}
