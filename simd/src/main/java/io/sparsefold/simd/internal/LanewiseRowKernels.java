package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.LANES;

/** Scalar code that rounds, and orders its sums, as {@link VectorRowKernels} does. */
final class LanewiseRowKernels extends RowKernels {
  @Override
  public float dot(float[] a, int at, float[] b, int length) {
    int done = length & -LANES;
    return addProducts(laneDot(a, at, b, done, 0, 1), a, at, b, done, length);
  }

  @Override
  public float squaredDistance(float[] a, float[] b, int length) {
    int done = length & -LANES;
    return addSquaredDifferences(laneDistance(a, b, done, 0, 1), a, b, done, length);
  }

  @Override
  public void addScaled(float gain, float[] x, int xAt, float[] y, int yAt, int length) {
    int done = length & -LANES;
    for (int i = 0; i < done; i++) {
      y[yAt + i] = Math.fma(x[xAt + i], gain, y[yAt + i]);
    }
    super.addScaled(gain, x, xAt + done, y, yAt + done, length - done);
  }

  /** The sum over every step-th lane from one on, in the order of {@link Lanes#sum}. */
  private static float laneDot(float[] a, int at, float[] b, int length, int lane, int step) {
    if (step < LANES) {
      return laneDot(a, at, b, length, lane, 2 * step)
          + laneDot(a, at, b, length, lane + step, 2 * step);
    }
    float even = 0;
    float odd = 0;
    for (int i = lane; i < length; i += 2 * LANES) {
      even = Math.fma(a[at + i], b[i], even);
      odd = i + LANES < length ? Math.fma(a[at + i + LANES], b[i + LANES], odd) : odd;
    }
    return even + odd;
  }

  private static float laneDistance(float[] a, float[] b, int length, int lane, int step) {
    if (step < LANES) {
      return laneDistance(a, b, length, lane, 2 * step)
          + laneDistance(a, b, length, lane + step, 2 * step);
    }
    float sum = 0;
    for (int i = lane; i < length; i += LANES) {
      sum = Math.fma(a[i] - b[i], a[i] - b[i], sum);
    }
    return sum;
  }
}
