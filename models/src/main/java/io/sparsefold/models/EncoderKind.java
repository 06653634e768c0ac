package io.sparsefold.models;

/** What each layer of an encoder does. */
public enum EncoderKind {
  /** Sparsefold's own cell, and the most accurate. */
  FOLD,
  /** Learned ISTA (Gregor and LeCun 2010). */
  LISTA,
  /** Deep-SRSC (Yang et al. 2017), which needs neighbours. */
  DEEP_SRSC,
  /** For thousands of atoms: each layer scores them all, and solves among the best few alone. */
  SHORTLIST
}
