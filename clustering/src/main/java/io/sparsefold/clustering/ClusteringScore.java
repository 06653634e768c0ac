package io.sparsefold.clustering;

import org.jspecify.annotations.Nullable;

/**
 * How well one clustering agrees with known classes. Each score is 1 for a perfect match.
 *
 * @param on what was clustered: {@code input}, or the name of the coder whose codes were
 * @param accuracy the share of rows that are right under the best one-to-one match
 * @param nmi mutual information divided by the larger of the two entropies
 * @param ari the adjusted Rand index, which is 0 by chance
 * @param components the graph's connected components, or null if no graph was cut
 * @param control whether this is a baseline that the other scores are read against
 */
public record ClusteringScore(
    String on,
    ClusteringAlgorithm algorithm,
    double accuracy,
    double nmi,
    double ari,
    @Nullable Integer components,
    boolean control) {}
