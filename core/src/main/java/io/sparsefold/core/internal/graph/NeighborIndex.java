package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Run;

/** Finds the nearest of a fixed set of rows, by Euclidean distance. Immutable and thread-safe. */
public interface NeighborIndex {
  /** An index that always finds the true neighbours. */
  static NeighborIndex exact(Matrix reference, Run run) {
    return new BlockedSearch(reference, run);
  }

  /** The index that suits the number of rows; a true one if {@code exact} is set. */
  static NeighborIndex of(Matrix reference, boolean exact, Run run) {
    return exact(reference, run);
  }

  /** The k nearest reference rows of each query. */
  Neighbors search(Matrix queries, int k, Run run);

  /** The k nearest other reference rows of each reference row. */
  Neighbors searchSelf(int k, Run run);
}
