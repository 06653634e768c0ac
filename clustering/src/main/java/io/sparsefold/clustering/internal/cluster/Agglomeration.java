package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.internal.ExecutionContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Clusters a graph from the bottom up. It is coarsened into a few subclusters for each cluster,
 * whose borders are refined on every level on the way back, as in multilevel graph partitioning
 * (Dhillon, Guan and Kulis 2007). Then the subclusters that a random walk crosses between most
 * often merge. Unlike the cut alone, that does not halve a large cluster that happens to be thin.
 */
final class Agglomeration {
  /** The subclusters to a cluster that are tried. Merging is greedy, so the best cut is kept. */
  private static final int[] SUBCLUSTERS = {2, 3};

  /** One round merges at most one node in this many. */
  private static final int NODES_PER_MERGE = 5;

  private Agglomeration() {}

  /** The cluster of each row, in a graph with no more components than clusters. */
  static int[] cluster(CoarseGraph rows, int clusters, ExecutionContext context) {
    return IntStream.of(SUBCLUSTERS)
        .mapToObj(
            each -> merged(rows, subclusters(rows, each * clusters, context), clusters, context))
        .min(Comparator.comparingDouble(NormalizedCut::value))
        .orElseThrow()
        .ids();
  }

  private static NormalizedCut merged(
      CoarseGraph rows, int[] subclusters, int clusters, ExecutionContext context) {
    int[] ids = subclusters;
    for (CoarseGraph level = rows.contracted(ids); level.nodes() > clusters; ) {
      context.stopIfCancelled();
      int[] groups = level.merged(1, (weight, volume, other) -> weight / volume + weight / other);
      ids = compose(ids, groups);
      level = level.contracted(groups);
    }
    return new NormalizedCut(rows, ids).refined();
  }

  private static int[] subclusters(CoarseGraph level, int count, ExecutionContext context) {
    if (level.nodes() <= count) {
      return IntStream.range(0, level.nodes()).toArray();
    }
    context.stopIfCancelled();
    int merges = Math.max(1, (level.nodes() - count) / NODES_PER_MERGE);
    int[] groups = level.merged(merges, (weight, volume, other) -> weight / volume / other);
    int[] coarse = subclusters(level.contracted(groups), count, context);
    return new NormalizedCut(level, compose(groups, coarse)).refined().ids();
  }

  /** Follows one grouping and then another. */
  private static int[] compose(int[] first, int[] second) {
    return Arrays.stream(first).map(group -> second[group]).toArray();
  }
}
