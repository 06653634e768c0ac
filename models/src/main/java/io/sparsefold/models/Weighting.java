package io.sparsefold.models;

/** How much an edge between neighbours counts. */
public enum Weighting {
  /** Every edge counts 1. */
  BINARY,
  /** exp(−distance² / bandwidth). */
  HEAT,
  /** The histogram intersection: the sum over columns of the smaller value. */
  INTERSECTION
}
