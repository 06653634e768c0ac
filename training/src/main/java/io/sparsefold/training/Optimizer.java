package io.sparsefold.training;

/** The optimiser of a training run. */
public enum Optimizer {
  /** Adam, with a step size that suits each kind of weight, and with S tied to W. */
  ADAM,
  /** Plain stochastic gradient descent, as in the papers. */
  SGD
}
