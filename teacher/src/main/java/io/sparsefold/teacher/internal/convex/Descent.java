package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.internal.Run;

/** An algorithm at work on an {@link Iterate}. */
interface Descent {
  /** Moves the codes once, and returns an estimate of their relative optimality residual. */
  double pass();

  /** Whether one pass spends the whole budget. */
  default boolean singlePass() {
    return false;
  }

  /** Sets an algorithm to work. */
  @FunctionalInterface
  interface Start {
    Descent on(Iterate iterate, Run run);
  }
}
