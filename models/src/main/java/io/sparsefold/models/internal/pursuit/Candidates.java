package io.sparsefold.models.internal.pursuit;

/** The distinct atoms that a round may add to a code. The code may hold some of them already. */
public final class Candidates {
  final int[] atoms;
  int size;

  /** How many atoms, at the front, scored nearly as well as the best. */
  int leaders;

  /** With a {@link ByteGram} every atom is a candidate, and has a signed key. */
  int[] keys = {};

  /** The least step that those keys can call for. */
  float part;

  /** An empty list with room for so many. */
  public Candidates(int capacity) {
    atoms = new int[capacity];
  }
}
