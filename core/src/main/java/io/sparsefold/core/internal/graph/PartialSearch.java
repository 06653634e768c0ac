package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Run;

/** A search that can trade recall for time. Asked as an index, it spares no effort. */
interface PartialSearch extends NeighborIndex {
  /** The effort that finds the true neighbours. */
  double EXACT = Double.POSITIVE_INFINITY;

  Matrix reference();

  /** Answers with an effort between 0 and 1, or {@link #EXACT}. Every query gets k neighbours. */
  Neighbors search(Queries queries, double effort, Run run);

  @Override
  default Neighbors search(Matrix queries, int k, Run run) {
    return search(Queries.outside(reference(), queries, k), EXACT, run);
  }

  @Override
  default Neighbors searchSelf(int k, Run run) {
    return search(Queries.all(reference(), k), EXACT, run);
  }
}
