package io.sparsefold.models;

/** The cell that a network repeats. */
public enum EncoderKind {
  /** Sparsefold's own cell, and the most accurate. */
  FOLD,
  /** Learned ISTA (Gregor and LeCun 2010). */
  LISTA,
  /** Deep-SRSC (Yang et al. 2017), which needs neighbours. */
  DEEP_SRSC
}
