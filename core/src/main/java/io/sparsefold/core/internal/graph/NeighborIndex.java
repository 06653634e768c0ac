package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;

/**
 * Finds the nearest of a fixed set of rows, by Euclidean distance. Immutable and thread-safe. A
 * query's answer depends neither on the other queries nor on the number of threads.
 */
public interface NeighborIndex {
  /** The most reference rows that are searched exactly without being asked to. */
  int EXACT_ROWS = 100_000;

  /** An index that always finds the true neighbours. */
  static NeighborIndex exact(Matrix reference, ExecutionContext context) {
    return reference instanceof SparseMatrix sparse && InvertedSearch.suits(sparse)
        ? new InvertedSearch(sparse)
        : IvfLists.of(reference, 1, context);
  }

  /**
   * An index that finds at least 95% of the true neighbours, by its own measurement. Very sparse
   * rows stay exact, since cutting their search short saved no time.
   */
  static NeighborIndex approximate(Matrix reference, ExecutionContext context) {
    return reference instanceof SparseMatrix sparse && InvertedSearch.suits(sparse)
        ? new InvertedSearch(sparse)
        : new ApproximateSearch(reference, context);
  }

  /** The index that suits the number of rows; a true one if {@code exact} is set. */
  static NeighborIndex of(Matrix reference, boolean exact, ExecutionContext context) {
    return exact || reference.rows() <= EXACT_ROWS
        ? exact(reference, context)
        : approximate(reference, context);
  }

  /** The k nearest reference rows of each query. */
  Neighbors search(Matrix queries, int k, ExecutionContext context);

  /** The k nearest other reference rows of each reference row. */
  Neighbors searchSelf(int k, ExecutionContext context);
}
