package io.sparsefold.models.internal;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What the true codes minimise, with every choice made: Σ ½‖x − zD‖² + λ‖z‖₁ + ½·ridge·‖z‖² +
 * γR(Z).
 *
 * @param nonzeros the most atoms that matching pursuit picks; 0 for the other methods
 * @param tolerance the squared error ‖x − zD‖² at which matching pursuit stops; 0 for none
 */
public record Problem(
    Method method,
    double lambda,
    double gamma,
    double ridge,
    boolean nonNegative,
    int nonzeros,
    double tolerance,
    Edges edges)
    implements Config {
  /**
   * How the graph is built.
   *
   * @param bandwidth the heat kernel's squared length; 1 for the other weightings
   * @param exactNeighbors whether the search stays exact however many rows there are
   */
  public record Edges(int neighbors, Weighting weights, double bandwidth, boolean exactNeighbors)
      implements Config {
    /** Checks the ranges. */
    public Edges {
      Require.between("neighbors", neighbors, 1, Limits.NEIGHBORS);
      Require.positive("bandwidth", bandwidth);
    }

    /** Edges of weight 1. */
    public static Edges binary(int neighbors) {
      return new Edges(neighbors, Weighting.BINARY, 1, false);
    }
  }

  /** Checks the ranges. */
  public Problem {
    Require.nonNegative("lambda", lambda);
    Require.nonNegative("gamma", gamma);
    Require.nonNegative("ridge", ridge);
    Require.between("nonzeros", nonzeros, method == Method.OMP ? 1 : 0, Limits.ATOMS);
    Require.nonNegative("`tolerance`", tolerance);
    Require.that(tolerance == 0 || method == Method.OMP, "`tolerance`", "0 without omp", tolerance);
  }

  /** Matching pursuit with free signs, up to so many atoms or down to a squared error. */
  public static Problem pursuit(int nonzeros, double tolerance) {
    return of(Method.LASSO, 0, 0).withPursuit(nonzeros, tolerance);
  }

  /** Such a pursuit, with this problem's ridge and sign constraint. */
  public Problem withPursuit(int most, double squaredError) {
    return new Problem(Method.OMP, 0, 0, ridge, nonNegative, most, squaredError, edges);
  }

  @Override
  public Map<String, Object> toMap() {
    Map<String, Object> values = new LinkedHashMap<>(Config.super.toMap());
    values.remove("tolerance", 0.0);
    return values;
  }

  /** A method as its paper states it: signed codes, and three neighbours of weight 1. */
  public static Problem of(Method method, double lambda, double gamma) {
    return new Problem(method, lambda, gamma, 0, false, 0, 0, Edges.binary(3));
  }

  /** A code's objective without the graph term, given its squared error ‖x − zD‖². */
  public double cost(double squaredError, SparseVector code) {
    double sum = squaredError / 2;
    for (double value : code.values()) {
      sum += lambda * Math.abs(value) + ridge * value * value / 2;
    }
    return sum;
  }

  /** The same problem with other weights on the ℓ1 and ℓ2 terms. */
  public Problem withPenalty(double l1, double l2) {
    return new Problem(method, l1, gamma, l2, nonNegative, nonzeros, tolerance, edges);
  }

  /** Whether it has an optimum that a solver can certify. */
  public boolean convex() {
    return method == Method.LASSO || method == Method.GRAPHSC;
  }

  /** Whether a number of nonzeros, and not λ, sets the sparsity. */
  public boolean greedy() {
    return method == Method.OMP;
  }

  /** The same problem without any graph term. */
  public Problem withoutGraph() {
    return method.usesGraph() ? lasso() : this;
  }

  /** The lasso with this problem's λ, ridge and sign constraint. */
  public Problem lasso() {
    return new Problem(Method.LASSO, lambda, 0, ridge, nonNegative, 0, 0, edges);
  }

  /** The same problem with another weight on the ℓ1 term. */
  public Problem withLambda(double changed) {
    return withPenalty(changed, ridge);
  }

  /** The same problem with another weight on the graph term. */
  public Problem withGamma(double changed) {
    return new Problem(method, lambda, changed, ridge, nonNegative, nonzeros, tolerance, edges);
  }

  /** The same problem on another graph. */
  public Problem withEdges(Edges changed) {
    return new Problem(method, lambda, gamma, ridge, nonNegative, nonzeros, tolerance, changed);
  }

  /** The same problem with or without the sign constraint. */
  public Problem withNonNegative(boolean changed) {
    return new Problem(method, lambda, gamma, ridge, changed, nonzeros, tolerance, edges);
  }
}
