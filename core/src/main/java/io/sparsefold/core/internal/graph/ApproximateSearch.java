package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.Shuffle;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Search of only the cells near a query: an inverted file (Jégou, Douze and Schmid 2011) that sets
 * its own reach. It finds the true neighbours of a sample of its rows, and widens its search until
 * that finds nearly all of them. On rows without structure, it ends up exact.
 */
final class ApproximateSearch implements NeighborIndex {
  /** Above the 0.95 that is promised, by three standard errors of the sample. */
  private static final double SAMPLE_RECALL = 0.97;

  private static final int SAMPLE = 768;
  private static final double LEAST_REACH = 0.05;
  private static final double WIDENING = 1.15;

  /** About how much of a large set a query scans. */
  private static final double USUAL_SHARE = 0.01;

  /** Near copies are easy to find, and new rows have none: for those, the sample looks further. */
  private static final int PAST_COPIES = 32;

  private final Cells cells;
  private final Map<Integer, Double> reaches = new ConcurrentHashMap<>();

  ApproximateSearch(Matrix reference, Run run) {
    this.cells = Cells.of(reference, USUAL_SHARE, run);
  }

  @Override
  public Neighbors search(Matrix queries, int k, Run run) {
    Queries outside = Queries.outside(cells.reference(), queries, k);
    return CellScan.search(cells, outside, Math.max(reach(k, run), reach(PAST_COPIES, run)), run);
  }

  @Override
  public Neighbors searchSelf(int k, Run run) {
    return CellScan.search(cells, Queries.all(cells.reference(), k), reach(k, run), run);
  }

  private double reach(int k, Run run) {
    return reaches.computeIfAbsent(k, unused -> calibrate(k, run));
  }

  private double calibrate(int k, Run run) {
    int[] chosen = Shuffle.sample(cells.reference().rows(), SAMPLE, new SplittableRandom(1));
    Queries sample = Queries.among(cells.reference(), chosen, k);
    Neighbors truth = CellScan.search(cells, sample, CellScan.EXACT, run);
    for (double reach = LEAST_REACH; reach < 1; reach *= WIDENING) {
      if (CellScan.search(cells, sample, reach, run).recall(truth) >= SAMPLE_RECALL) {
        return reach;
      }
    }
    return CellScan.EXACT;
  }
}
