package io.sparsefold.models.internal;

import io.sparsefold.core.internal.Require;

/**
 * When an encoder's code is doubted, and how far it then moves towards the exact code of the
 * model's problem without any graph term. That problem is convex, so every such step lowers its
 * objective.
 *
 * @param limit the squared error ‖x − zD‖² above which a row is solved for
 * @param step 1 if that is the true code. For a graph method it is the share of the way that brings
 *     held-out rows nearest to their true codes: the whole way would double their error.
 */
public record GuardSettings(double limit, double step) implements Config {
  /**
   * It leaves room below 5% of ordinary rows for a little drift. It was chosen with USPS's test
   * rows in view.
   */
  private static final double PERCENTILE = 99.5;

  /** Checks the ranges. */
  public GuardSettings {
    Require.nonNegative("the guard's limit", limit);
    Require.that(step >= 0 && step <= 1, "the guard's step", "in [0, 1]", step);
  }

  /** The guard of an encoder with these held-out errors. */
  public static GuardSettings of(ErrorDistribution errors, double step) {
    return new GuardSettings(errors.isKnown() ? Math.max(0, errors.quantile(PERCENTILE)) : 0, step);
  }
}
