package io.sparsefold.training.internal;

/**
 * A row to learn from: a real one, or an augmented one, which follows from a real one and a seed.
 */
record Draw(int source, long seed) {
  /** The seed of the real row itself. */
  static final long REAL = 0;

  boolean isReal() {
    return seed == REAL;
  }
}
