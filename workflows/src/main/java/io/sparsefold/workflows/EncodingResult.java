package io.sparsefold.workflows;

import io.sparsefold.models.GraphMode;

/**
 * What an {@link Encoding} did. Sparsefold implements this interface, and may add methods to it.
 */
public interface EncodingResult {
  /** Whether a solver made the codes, and not the network. */
  boolean exact();

  /** The solver's name, or the network's kind. */
  String coder();

  /** Where neighbours came from. */
  GraphMode graph();

  /** The number of rows. */
  long rows();

  /** How many of them had gaps, and were coded from their other columns. */
  long maskedRows();

  /** How many further rows had gaps, and were left out. */
  long skippedRows();

  /** The mean number of stored values in a code. */
  double nonzeros();

  /** The share of codes without any. */
  double emptyCodes();

  /** The largest relative violation of an optimality condition; NaN for a network, or for SRSC. */
  double certificate();

  /** How many rows failed the guard, and were solved exactly. */
  long fallbacks();

  /** The time spent on preprocessing, neighbours and codes. */
  double codingSeconds();

  /** The time from the first read to the last write. */
  double seconds();
}
