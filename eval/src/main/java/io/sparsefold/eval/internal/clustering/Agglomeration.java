package io.sparsefold.eval.internal.clustering;

import io.sparsefold.core.internal.ExecutionContext;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.stream.IntStream;

/**
 * Clusters a graph from the bottom up. Rows merge into a few pieces for each cluster, and the
 * pieces' borders are refined on every level on the way back down, as in multilevel graph cutting
 * (Dhillon, Guan and Kulis 2007). Then the pieces that a random walk crosses between most often
 * merge. Unlike the cut alone, that does not halve a large cluster that happens to be thin.
 */
final class Agglomeration {
  /** How many pieces to a cluster are tried. Greedy merging is chancy, so the best cut is kept. */
  private static final int[] PIECES = {2, 3};

  /** One round merges at most one node in this many. */
  private static final int PACE = 5;

  private record Step(CoarseGraph level, int[] groups) {}

  private Agglomeration() {}

  /** The cluster of each row, in a graph with no more components than clusters. */
  static int[] cluster(CoarseGraph rows, int clusters, ExecutionContext context) {
    return IntStream.of(PIECES)
        .mapToObj(each -> merged(rows, pieces(rows, each * clusters, context), clusters, context))
        .min(Comparator.comparingDouble(NormalizedCut::value))
        .orElseThrow()
        .ids();
  }

  private static NormalizedCut merged(
      CoarseGraph rows, int[] pieces, int clusters, ExecutionContext context) {
    int[] ids = pieces;
    for (CoarseGraph level = rows.contracted(ids); level.nodes() > clusters; ) {
      context.stopIfCancelled();
      int[] groups = level.merged(1, (weight, volume, other) -> weight / volume + weight / other);
      ids = through(ids, groups);
      level = level.contracted(groups);
    }
    return new NormalizedCut(rows, ids).refined();
  }

  private static int[] pieces(CoarseGraph rows, int pieces, ExecutionContext context) {
    Deque<Step> steps = new ArrayDeque<>();
    CoarseGraph level = rows;
    while (level.nodes() > pieces) {
      context.stopIfCancelled();
      int merges = Math.max(1, (level.nodes() - pieces) / PACE);
      int[] groups = level.merged(merges, (weight, volume, other) -> weight / volume / other);
      steps.push(new Step(level, groups));
      level = level.contracted(groups);
    }
    int[] ids = IntStream.range(0, level.nodes()).toArray();
    for (Step step : steps) {
      ids = new NormalizedCut(step.level(), through(step.groups(), ids)).refined().ids();
    }
    return ids;
  }

  /** Follows one grouping and then another. */
  private static int[] through(int[] first, int[] second) {
    return Arrays.stream(first).map(group -> second[group]).toArray();
  }
}
