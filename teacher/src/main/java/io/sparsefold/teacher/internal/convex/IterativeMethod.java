package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.internal.ExecutionContext;

/** An algorithm that iterates on a {@link SolverState}. */
public interface IterativeMethod {
  /** Steps to wait for a lower residual, which can stay level while the objective falls. */
  int PATIENCE = 5000;

  /** Moves the codes once, and returns an estimate of their relative optimality residual. */
  double pass();

  /** Whether one pass takes all the steps that are allowed. */
  default boolean singlePass() {
    return false;
  }

  /**
   * The passes without a new lowest residual after which the solver counts as stalled by rounding.
   */
  default int patience() {
    return PATIENCE;
  }

  /** Starts an algorithm on a state. */
  @FunctionalInterface
  interface Start {
    IterativeMethod on(SolverState state, ExecutionContext context);
  }
}
