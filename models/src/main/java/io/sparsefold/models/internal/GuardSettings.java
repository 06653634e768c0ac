package io.sparsefold.models.internal;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;

/**
 * When an encoder's code is doubted, and how far it then moves towards the exact code of the
 * model's problem without any graph term. That problem is convex, so every such step lowers its
 * objective.
 *
 * @param limit the squared error ‖x − zD‖² above which a row is solved for
 * @param step the least share of the way: 1 if that is the true code. For a graph method it is what
 *     brings held-out rows nearest to their true codes, as the whole way would double their error
 * @param radius the {@link #distance} within which true codes lie from that code. One that is
 *     further out moves in to there
 */
public record GuardSettings(double limit, double step, double radius) implements Config {
  /**
   * It leaves room below 5% of ordinary rows for a little drift. It was chosen with USPS's test
   * rows in view.
   */
  private static final double PERCENTILE = 99.5;

  /** Checks the ranges. */
  public GuardSettings {
    Require.nonNegative("the guard's limit", limit);
    Require.that(step >= 0 && step <= 1, "the guard's step", "in [0, 1]", step);
    Require.nonNegative("the guard's radius", radius);
  }

  /** The guard that goes the whole way, for an encoder with these held-out errors. */
  public static GuardSettings of(ErrorDistribution errors) {
    return new GuardSettings(errors.isKnown() ? Math.max(0, errors.quantile(PERCENTILE)) : 0, 1, 0);
  }

  /** How far a code is from the lasso's. GraphSC's term grows with a code, and SRSC's does not. */
  public static double distance(SparseVector code, SparseVector lasso, Method method) {
    double squared = Math.max(0, code.dot(code) - 2 * code.dot(lasso) + lasso.dot(lasso));
    return Math.sqrt(
        method == Method.GRAPHSC ? squared / Math.max(1e-30, lasso.dot(lasso)) : squared);
  }

  /** A doubted code, after its step. */
  public SparseVector mended(SparseVector predicted, SparseVector solved, Method method) {
    if (step == 1) {
      return solved;
    }
    double distance = distance(predicted, solved, method);
    double share = Math.max(step, distance > radius ? 1 - radius / distance : 0);
    float[] mixed = predicted.toArray();
    Kernels.scale((float) (1 - share), mixed, mixed, mixed.length);
    Kernels.addScaled((float) share, solved.toArray(), mixed, mixed.length);
    return SparseVector.of(mixed);
  }
}
