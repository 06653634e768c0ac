package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ProximalKernels;

/**
 * The kernels of proximal gradient methods for the term λ‖z‖₁. All arrays of a call have the same
 * {@linkplain Kernels#padded padded} length, and the output may be one of the inputs.
 *
 * <p>{@code descent} is the negative gradient of the smooth part of the objective.
 *
 * @param floor the descent below which a value goes negative: −λ, or −∞ for non-negative codes
 * @param ceiling the descent above which a value goes positive: λ
 */
public record Proximal(float floor, float ceiling) {
  private static final ProximalKernels KERNELS = KernelProvider.get().proximal();

  /** The kernels for a weight on the ℓ1 term. */
  public static Proximal of(double lambda, boolean nonNegative) {
    float weight = (float) Math.min(lambda, Float.MAX_VALUE);
    return new Proximal(nonNegative ? Float.NEGATIVE_INFINITY : -weight, weight);
  }

  /** Sets out to a·x + b·y. */
  public static void mix(float a, float[] x, float b, float[] y, float[] out) {
    KERNELS.mix(a, x, b, y, out);
  }

  /** Sets out to from + gain·(to − from), which is exact where the two agree. */
  public static void toward(float[] from, float[] to, float gain, float[] out) {
    KERNELS.toward(from, to, gain, out);
  }

  /** Sets sums[0] to axis·(moved − code), and sums[1] to Σaxis² over the nonzeros of moved. */
  public static void along(float[] axis, float[] code, float[] moved, float[] sums) {
    KERNELS.along(axis, code, moved, sums);
  }

  /** soft(value + rate·descent, rate·λ), without rounding the descent and λ apart. */
  public float step(float value, float descent, float rate) {
    return ProximalKernels.step(value, descent, rate, floor, ceiling);
  }

  /** The same step on every value of a code. */
  public void step(float[] code, float[] descent, float rate, float[] out) {
    KERNELS.step(code, descent, rate, floor, ceiling, out);
  }

  /**
   * Sets descent to linear − fitted − ridge·code, and returns its largest distance from the
   * subdifferential of the ℓ1 term (the KKT violation): 0 at the optimum.
   */
  public float measure(float[] linear, float[] fitted, float ridge, float[] code, float[] descent) {
    return KERNELS.measure(linear, fitted, ridge, code, floor, ceiling, descent);
  }
}
