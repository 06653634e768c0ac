package io.sparsefold.clustering;

/** The ways to cluster rows or their codes. */
public enum ClusteringAlgorithm {
  /** Clusters neighbour graphs in several embeddings of the rows, and keeps the best partition. */
  AUTO,
  /** k-means; codes are first scaled to length 1. */
  KMEANS,
  /** Spectral clustering on the neighbour graph, weighted by the atoms that two codes share. */
  SUPPORT,
  /** Spectral clustering on the positive inner products of codes. */
  INNER_PRODUCT,
  /** Spectral clustering on the bare neighbour graph, without codes. */
  NEIGHBORS
}
