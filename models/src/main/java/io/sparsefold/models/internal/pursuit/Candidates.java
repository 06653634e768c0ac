package io.sparsefold.models.internal.pursuit;

/** The distinct atoms that a round may add to a code. The code may hold some of them already. */
public final class Candidates {
  final int[] atoms;
  int size;

  /** How many atoms, at the front, scored nearly as well as the best. */
  int leaders;

  /**
   * With a Gram matrix, every atom is a candidate, and these are their inner products with the
   * residual.
   */
  float[] scores = {};

  /** An empty list with room for so many. */
  public Candidates(int capacity) {
    atoms = new int[capacity];
  }
}
