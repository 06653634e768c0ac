package io.sparsefold.models;

import java.util.List;

/**
 * What a model's predictor is.
 *
 * @param labels the classes, or the clusters' numbers
 * @param features what it reads: {@code prepared} or {@code unscaled} rows, their {@code codes}, or
 *     the {@code pooled-codes} or {@code pooled-exact-codes} of images
 * @param scorer {@code linear}, or a vote of {@code neighbors}
 * @param stale whether it reads codes that have changed since it was fitted, and so cannot be used
 */
public record PredictorInfo(List<String> labels, String features, String scorer, boolean stale) {}
