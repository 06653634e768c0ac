package io.sparsefold.core.internal.kernels;

import io.sparsefold.simd.internal.VectorProximal;

/**
 * The kernels of proximal gradient methods for the term λ‖z‖₁. All arrays of a call have the same
 * {@linkplain Simd#padded padded} length, and the output may be one of the inputs.
 *
 * <p>A <i>pull</i> is minus the gradient of the smooth part of the objective.
 *
 * @param floor the pull below which a value goes negative: −λ, or −∞ for non-negative codes
 * @param ceiling the pull above which a value goes positive: λ
 */
public record Proximal(float floor, float ceiling) {
  /** The kernels for a weight on the ℓ1 term. */
  public static Proximal of(double lambda, boolean nonNegative) {
    float weight = (float) Math.min(lambda, Float.MAX_VALUE);
    return new Proximal(nonNegative ? Float.NEGATIVE_INFINITY : -weight, weight);
  }

  /** Sets out to a·x + b·y. */
  public static void mix(float a, float[] x, float b, float[] y, float[] out) {
    if (Simd.ENABLED) {
      VectorProximal.mix(a, x, b, y, out);
      return;
    }
    for (int k = 0; k < out.length; k++) {
      out[k] = a * x[k] + b * y[k];
    }
  }

  /** Sets out to from + gain·(to − from), which is exact where the two agree. */
  public static void toward(float[] from, float[] to, float gain, float[] out) {
    if (Simd.ENABLED) {
      VectorProximal.toward(from, to, gain, out);
      return;
    }
    for (int k = 0; k < out.length; k++) {
      out[k] = from[k] + gain * (to[k] - from[k]);
    }
  }

  /** Sets sums[0] to axis·(moved − code), and sums[1] to Σaxis² over the nonzeros of moved. */
  public static void along(float[] axis, float[] code, float[] moved, float[] sums) {
    if (Simd.ENABLED) {
      VectorProximal.along(axis, code, moved, sums);
      return;
    }
    sums[0] = 0;
    sums[1] = 0;
    for (int k = 0; k < axis.length; k++) {
      sums[0] += axis[k] * (moved[k] - code[k]);
      sums[1] += moved[k] != 0 ? axis[k] * axis[k] : 0;
    }
  }

  /** soft(value + rate·pull, rate·λ), without rounding the pull and λ apart. */
  public float step(float value, float pull, float rate) {
    float up = value + rate * (pull - ceiling);
    float down = value + rate * (pull - floor);
    return up > 0 ? up : down < 0 ? down : 0;
  }

  /** The same step on every value of a code. */
  public void step(float[] code, float[] pull, float rate, float[] out) {
    if (Simd.ENABLED) {
      VectorProximal.step(code, pull, rate, floor, ceiling, out);
      return;
    }
    for (int k = 0; k < out.length; k++) {
      out[k] = step(code[k], pull[k], rate);
    }
  }

  /**
   * Sets pull to linear − fitted − stiffness·code, and returns the largest distance of a pull from
   * the slopes that the ℓ1 term has at the code: 0 at the optimum.
   */
  public float measure(
      float[] linear, float[] fitted, float stiffness, float[] code, float[] pull) {
    if (Simd.ENABLED) {
      return VectorProximal.measure(linear, fitted, stiffness, code, floor, ceiling, pull);
    }
    float largest = 0;
    for (int k = 0; k < pull.length; k++) {
      pull[k] = linear[k] - fitted[k] - stiffness * code[k];
      float above = pull[k] - ceiling;
      float below = floor - pull[k];
      largest = Math.max(largest, code[k] > 0 ? Math.abs(above) : above);
      largest = Math.max(largest, code[k] < 0 ? Math.abs(below) : below);
    }
    return largest;
  }
}
