package io.sparsefold.data.internal.read;

import org.jspecify.annotations.Nullable;

/**
 * A list of numbers as a file has it, not yet checked or rounded.
 *
 * @param indices from 0 and in any order; null if it is dense
 */
public record StoredVector(double size, double @Nullable [] indices, double[] values) {}
