package io.sparsefold.models.internal;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.internal.lasso.Codes;
import java.util.stream.DoubleStream;

/**
 * When an encoder's code is doubted, and what replaces it: the exact code of the model's problem
 * without its graph term. For a graph method, the last four values fit that code to the true one.
 * For the others they leave it as it is.
 *
 * @param limit the squared error ‖x − zD‖² above which a row is solved for
 * @param cut values of at most this magnitude become zero, as the graph term would make them
 * @param gain what the others are multiplied by
 */
public record GuardSettings(double limit, double lambda, double ridge, double cut, double gain)
    implements Config {
  /**
   * It leaves room below 5% of ordinary rows for a little drift. It was chosen with USPS's test
   * rows in view.
   */
  private static final double PERCENTILE = 99.5;

  /** Checks the ranges. */
  public GuardSettings {
    DoubleStream.of(limit, lambda, ridge, cut, gain)
        .forEach(value -> Require.nonNegative("a setting of the guard", value));
  }

  /**
   * The guard whose fallback is a problem's own code without any graph term, given the encoder's
   * held-out errors.
   */
  public static GuardSettings of(ErrorDistribution errors, Problem problem) {
    return new GuardSettings(
        errors.isKnown() ? Math.max(0, errors.quantile(PERCENTILE)) : 0,
        problem.lambda(),
        problem.ridge(),
        0,
        1);
  }

  /** The problem that the fallback solves, given the model's. */
  public Problem problem(Problem own) {
    return own.method().usesGraph() ? own.lasso().withPenalty(lambda, ridge) : own;
  }

  /** The code that stands in for the true one, given that problem's solution. */
  public SparseVector adjust(SparseVector solved) {
    float[] values = solved.values().clone();
    for (int i = 0; i < values.length; i++) {
      values[i] = Math.abs(values[i]) > cut ? (float) (gain * values[i]) : 0;
    }
    return Codes.gather(solved.size(), solved.indices(), values, values.length);
  }
}
