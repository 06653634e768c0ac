package io.sparsefold.eval;

/** The kinds of coder that are compared. */
public enum CoderKind {
  /** The learned network. */
  ENCODER,
  /** The exact solver, whose codes are the truth. */
  TEACHER,
  /** The exact codes without the graph term. */
  LASSO,
  /** The plain iterative solver, started at zero and stopped early. */
  SOLVER_FROM_ZERO,
  /** The same from the lasso code, whose time counts. */
  SOLVER_FROM_LASSO
}
