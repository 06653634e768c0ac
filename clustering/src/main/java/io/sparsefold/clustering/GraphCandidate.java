package io.sparsefold.clustering;

/**
 * One of the partitions that automatic clustering chose among.
 *
 * @param view the embedding: the coordinates in which the rows were compared
 * @param ties how the edges of its graph were weighted
 * @param components the connected components of that graph
 * @param cut its normalised cut: the share of an average cluster's edge weight that leaves it
 * @param score what the choice was made by; the lowest wins
 */
public record GraphCandidate(String view, String ties, int components, double cut, double score) {}
