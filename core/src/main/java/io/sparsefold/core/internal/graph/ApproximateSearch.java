package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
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
  private static final double MIN_REACH = 0.05;
  private static final double WIDENING = 1.15;

  /** About how much of a large set a query scans. */
  private static final double USUAL_SHARE = 0.01;

  /** Near copies are easy to find, and new rows have none: for those, the sample looks further. */
  private static final int PAST_COPIES = 32;

  private final IvfLists cells;
  private final Map<Integer, Double> reaches = new ConcurrentHashMap<>();

  ApproximateSearch(Matrix reference, ExecutionContext context) {
    this.cells = IvfLists.of(reference, USUAL_SHARE, context);
  }

  @Override
  public Neighbors search(Matrix queries, int k, ExecutionContext context) {
    Queries outside = Queries.outside(cells.reference(), queries, k);
    return IvfScan.search(
        cells, outside, Math.max(reach(k, context), reach(PAST_COPIES, context)), context);
  }

  @Override
  public Neighbors searchSelf(int k, ExecutionContext context) {
    return IvfScan.search(cells, Queries.all(cells.reference(), k), reach(k, context), context);
  }

  private double reach(int k, ExecutionContext context) {
    return reaches.computeIfAbsent(k, unused -> calibrate(k, context));
  }

  private double calibrate(int k, ExecutionContext context) {
    int[] chosen = Shuffle.sample(cells.reference().rows(), SAMPLE, new SplittableRandom(1));
    Queries sample = Queries.among(cells.reference(), chosen, k);
    Neighbors truth = IvfScan.search(cells, sample, IvfScan.EXACT, context);
    for (double reach = MIN_REACH; reach < 1; reach *= WIDENING) {
      if (IvfScan.search(cells, sample, reach, context).recall(truth) >= SAMPLE_RECALL) {
        return reach;
      }
    }
    return IvfScan.EXACT;
  }
}
