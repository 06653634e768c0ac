package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.clustering.GraphCandidate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Clusters, and how they were found.
 *
 * @param ids the cluster of each row, numbered from 0 in order of appearance
 * @param components those of the graph, if one was cut
 * @param usedCodes whether the clusters drew on codes, and not on the input alone
 * @param candidates every graph that automatic clustering tried, the winner first
 */
public record Partition(
    int[] ids,
    ClusteringAlgorithm algorithm,
    @Nullable Integer components,
    boolean usedCodes,
    List<GraphCandidate> candidates) {
  /** What a table calls the rows themselves. */
  public static final String INPUT = "input";

  /** What was clustered, given the name of the coder. */
  public String on(String coder) {
    return usedCodes ? coder : INPUT;
  }

  /** How well the clusters agree with the true classes. */
  public ClusteringScore score(String coder, boolean control, int[] classes) {
    ClusteringMetrics scores = ClusteringMetrics.of(classes, ids);
    return new ClusteringScore(
        on(coder), algorithm, scores.accuracy(), scores.nmi(), scores.ari(), components, control);
  }
}
