package io.sparsefold.models.internal.lasso;

/** The lengths of a dictionary's atoms, over all columns or over those that one row has. */
public interface AtomLengths {
  /** The number of atoms. */
  int size();

  /** The length of the longest atom. */
  float longest();

  /** An atom's inner product with itself, rounded as the others are. */
  float energy(int atom);

  /** Whether the atoms differ so much in length that each needs a tolerance of its own. */
  boolean uneven();

  /**
   * The longest atom's length over each atom's, with a ridge added to their squares. The array is
   * zero-padded to the dictionary's stride, and must not be changed.
   */
  float[] weights(double ridge);
}
