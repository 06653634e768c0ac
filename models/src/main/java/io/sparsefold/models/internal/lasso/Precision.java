package io.sparsefold.models.internal.lasso;

/** What a solver knows about the rounding in a row's code. */
public enum Precision {
  /** It did no harm, and the certificate is true. */
  SOUND,
  /** The problem is so ill-conditioned that the certificate may hide a better code. */
  DOUBTFUL,
  /** The solver gave up, and the code may be anything. */
  LOST
}
