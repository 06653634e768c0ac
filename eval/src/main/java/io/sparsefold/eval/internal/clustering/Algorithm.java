package io.sparsefold.eval.internal.clustering;

/** The ways to cluster rows or their codes. */
public enum Algorithm {
  /** The {@link AutoClustering}. */
  AUTO,
  /** k-means; codes are first scaled to length 1. */
  KMEANS,
  /** Spectral clustering on {@link Similarity#SUPPORT}. */
  SUPPORT,
  /** Spectral clustering on {@link Similarity#INNER_PRODUCT}. */
  INNER_PRODUCT,
  /** Spectral clustering on the bare neighbour graph, without codes. */
  NEIGHBORS
}
