package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Run;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Exact search of dense rows: every cell is scanned, and bounds spare most true distances. */
final class CellSearch implements NeighborIndex {
  private final Cells cells;

  CellSearch(Matrix reference, Run run) {
    this.cells = Cells.of(reference, 1, run);
  }

  @Override
  public Neighbors search(Matrix queries, int k, Run run) {
    int[] order = IntStream.range(0, queries.rows()).toArray();
    return CellScan.search(
        cells, Queries.outside(cells.rows(), queries, k), order, Double.POSITIVE_INFINITY, run);
  }

  @Override
  public Neighbors searchSelf(int k, Run run) {
    int[] order = Arrays.stream(cells.members()).flatMapToInt(Arrays::stream).toArray();
    return CellScan.search(
        cells, Queries.all(cells.rows(), k), order, Double.POSITIVE_INFINITY, run);
  }
}
