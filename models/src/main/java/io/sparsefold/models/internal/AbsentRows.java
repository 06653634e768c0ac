package io.sparsefold.models.internal;

/**
 * Training rows that a model was saved with, but was loaded without.
 *
 * @param hash that of the rows
 * @param cause a clause that names their file, and what is wrong with it
 */
public record AbsentRows(String hash, String cause) {}
