package io.sparsefold.models;

/**
 * The class or cluster of one row.
 *
 * @param label the class's name, or the cluster's number
 * @param confidence the estimated probability that the label is right, calibrated on held-out
 *     training rows; for a cluster, that the clustering would have put the row there
 */
public record Prediction(String label, double confidence) {}
