package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Search of only the lists near a query: an inverted file (Jégou, Douze and Schmid 2011) that sets
 * its own probe radius. It finds the true neighbours of a sample of its rows, and widens its search
 * until that finds nearly all of them. On rows without structure, it ends up exact.
 */
final class ApproximateSearch implements NeighborIndex {
  /** Above the 0.95 that is promised, by three standard errors of the sample. */
  private static final double SAMPLE_RECALL = 0.97;

  private static final int SAMPLE = 768;
  private static final double MIN_PROBE_RADIUS = 0.05;
  private static final double RADIUS_GROWTH = 1.15;

  /** About how much of a large set a query scans. */
  private static final double SCANNED_SHARE = 0.01;

  /** Near copies are easy to find, and new rows have none: for those, the sample looks further. */
  private static final int DUPLICATE_DEPTH = 32;

  private final IvfLists lists;
  private final Map<Integer, Double> probeRadii = new ConcurrentHashMap<>();

  ApproximateSearch(Matrix reference, ExecutionContext context) {
    this.lists = IvfLists.of(reference, SCANNED_SHARE, context);
  }

  @Override
  public Neighbors search(Matrix queries, int k, ExecutionContext context) {
    Queries outside = Queries.outside(lists.reference(), queries, k);
    return IvfScan.search(
        lists,
        outside,
        Math.max(probeRadius(k, context), probeRadius(DUPLICATE_DEPTH, context)),
        context);
  }

  @Override
  public Neighbors searchSelf(int k, ExecutionContext context) {
    return IvfScan.search(
        lists, Queries.all(lists.reference(), k), probeRadius(k, context), context);
  }

  private double probeRadius(int k, ExecutionContext context) {
    return probeRadii.computeIfAbsent(k, unused -> calibrate(k, context));
  }

  private double calibrate(int k, ExecutionContext context) {
    int[] chosen = Shuffle.sample(lists.reference().rows(), SAMPLE, new SplittableRandom(1));
    Queries sample = Queries.among(lists.reference(), chosen, k);
    Neighbors truth = IvfScan.search(lists, sample, IvfScan.EXACT, context);
    for (double probeRadius = MIN_PROBE_RADIUS; probeRadius < 1; probeRadius *= RADIUS_GROWTH) {
      if (IvfScan.search(lists, sample, probeRadius, context).recall(truth) >= SAMPLE_RECALL) {
        return probeRadius;
      }
    }
    return IvfScan.EXACT;
  }
}
