package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Partitions;
import java.util.Arrays;

/**
 * How well clusters agree with known classes. Each score is 1 for a perfect match.
 *
 * @param accuracy the share of rows that are right under the best one-to-one match
 * @param nmi mutual information divided by the larger of the two entropies
 * @param ari the adjusted Rand index (Hubert and Arabie 1985), which is 0 by chance
 */
public record ClusteringMetrics(double accuracy, double nmi, double ari) {
  /** Compares each row's class with its cluster. Either may be numbered in any way. */
  public static ClusteringMetrics of(int[] classes, int[] clusters) {
    int rows = Require.atLeast("the number of rows", clusters.length, 1);
    Require.that(classes.length == rows, "the number of labels", "" + rows, classes.length);
    int[] first = Partitions.renumbered(classes);
    int[] second = Partitions.renumbered(clusters);
    int[] firstSizes = Partitions.sizes(first);
    int[] secondSizes = Partitions.sizes(second);
    int[][] shared = new int[firstSizes.length][secondSizes.length];
    for (int i = 0; i < rows; i++) {
      shared[first[i]][second[i]]++;
    }
    int[] cells = Arrays.stream(shared).flatMapToInt(Arrays::stream).filter(n -> n > 0).toArray();

    double firstEntropy = entropy(firstSizes, rows);
    double secondEntropy = entropy(secondSizes, rows);
    double information = Math.max(0, firstEntropy + secondEntropy - entropy(cells, rows));
    double larger = Math.max(firstEntropy, secondEntropy);

    double byChance = pairs(firstSizes) * pairs(secondSizes) / Math.max(1, pairs(rows));
    double atBest = (pairs(firstSizes) + pairs(secondSizes)) / 2;
    return new ClusteringMetrics(
        (double) Hungarian.largestSum(shared) / rows,
        larger > 0 ? Math.min(1, information / larger) : 1,
        atBest > byChance ? (pairs(cells) - byChance) / (atBest - byChance) : 1);
  }

  private static double entropy(int[] sizes, double rows) {
    return -Arrays.stream(sizes).mapToDouble(n -> n / rows * Math.log(n / rows)).sum();
  }

  private static double pairs(int... sizes) {
    return Arrays.stream(sizes).mapToDouble(n -> n * (n - 1.0) / 2).sum();
  }
}
