package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.internal.Require;

/**
 * When a solver stops.
 *
 * @param tolerance the certificate to reach, which is relative to the scale of the data
 * @param steps the most iterations that a row may get
 */
public record StoppingCriterion(double tolerance, int steps) {
  /** As exact as 32-bit codes allow. */
  public static final StoppingCriterion EXACT = new StoppingCriterion(1e-6, 20_000);

  /** Checks the ranges. */
  public StoppingCriterion {
    Require.nonNegative("tolerance", tolerance);
    Require.atLeast("steps", steps, 0);
  }

  /** So many steps, however good or bad the codes are by then. */
  public static StoppingCriterion steps(int steps) {
    return new StoppingCriterion(0, steps);
  }
}
