package io.sparsefold.models;

/** What the true codes minimise, beside their squared reconstruction error. */
public enum Method {
  /** λ times the ℓ1 norm. */
  LASSO,
  /** The lasso's term, and γ times the squared distances between neighbours' codes. */
  GRAPHSC,
  /** The lasso's term, and γ times the number of atoms on which neighbours disagree. */
  SRSC,
  /** Nothing: orthogonal matching pursuit picks atoms up to a number, or down to an error. */
  OMP;

  /** Whether a row's code depends on its neighbours. */
  public boolean usesGraph() {
    return this == GRAPHSC || this == SRSC;
  }
}
