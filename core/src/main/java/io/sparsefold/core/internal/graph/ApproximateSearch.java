package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.Shuffle;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Search of only a part of the rows, which sets its own effort. It finds the true neighbours of a
 * sample of its rows, and widens its search until that finds nearly all of them. On rows without
 * structure, it ends up exact.
 */
final class ApproximateSearch implements NeighborIndex {
  /** Above the 0.95 that is promised, by three standard errors of the sample. */
  private static final double SAMPLE_RECALL = 0.97;

  private static final int SAMPLE = 768;
  private static final double LEAST_EFFORT = 0.05;
  private static final double WIDENING = 1.15;

  /** Near copies are easy to find, and new rows have none: for those, the sample looks further. */
  private static final int PAST_COPIES = 32;

  private final PartialSearch search;
  private final Map<Integer, Double> efforts = new ConcurrentHashMap<>();

  ApproximateSearch(PartialSearch search) {
    this.search = search;
  }

  @Override
  public Neighbors search(Matrix queries, int k, Run run) {
    Queries outside = Queries.outside(search.reference(), queries, k);
    return search.search(outside, Math.max(effort(k, run), effort(PAST_COPIES, run)), run);
  }

  @Override
  public Neighbors searchSelf(int k, Run run) {
    return search.search(Queries.all(search.reference(), k), effort(k, run), run);
  }

  private double effort(int k, Run run) {
    return efforts.computeIfAbsent(k, unused -> calibrate(k, run));
  }

  private double calibrate(int k, Run run) {
    int[] chosen = Shuffle.sample(search.reference().rows(), SAMPLE, new SplittableRandom(1));
    Queries sample = Queries.among(search.reference(), chosen, k);
    Neighbors truth = search.search(sample, PartialSearch.EXACT, run);
    for (double effort = LEAST_EFFORT; effort < 1; effort *= WIDENING) {
      if (search.search(sample, effort, run).recall(truth) >= SAMPLE_RECALL) {
        return effort;
      }
    }
    return PartialSearch.EXACT;
  }
}
