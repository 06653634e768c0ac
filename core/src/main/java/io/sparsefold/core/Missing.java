package io.sparsefold.core;

/**
 * What becomes of a row with gaps. In a file, a gap is an empty cell, a null, or a word such as
 * {@code NA}. In memory it is {@link Float#NaN}. An infinite value is never a gap.
 */
public enum Missing {
  /** It is an error. */
  REFUSE,
  /** It is left out, with its id and its label, and is counted. */
  SKIP,
  /** It is coded from the columns that it has. */
  MASK
}
