package io.sparsefold.models.internal.lasso;

/**
 * How far a code is from optimal: the largest violation of an optimality condition, over its atom's
 * length and the row's scale.
 *
 * <p>The scale is the row's largest correlation with an atom of length 1. Rounding a code to 32
 * bits causes violations in proportion to its mass Σ|z|‖d‖, so half of that takes over where it is
 * more. It does so only up to a bound, or a code of huge values that cancel would loosen its own
 * tolerance.
 */
public final class Certificate {
  /** The most that a code's mass may raise the scale by. */
  public static final double MAX_RAISE = 16;

  /** Below this share of the scale, a small violation no longer bounds the duality gap. */
  public static final double SMALL_PENALTY = 5e-4;

  private Certificate() {}

  /** The scale of a row with such a largest correlation, and a code of such a mass. */
  public static double scale(double largest, double mass) {
    return Math.max(largest, Math.min(mass / 2, MAX_RAISE * largest));
  }

  /** The certificate of a violation; infinite if that is not a number. */
  public static double of(double violation, double largest, double mass) {
    double relative = violation == 0 ? 0 : violation / scale(largest, mass);
    return Double.isNaN(relative) ? Double.POSITIVE_INFINITY : relative;
  }
}
