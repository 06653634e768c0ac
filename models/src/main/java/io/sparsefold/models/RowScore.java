package io.sparsefold.models;

/**
 * How well a code describes its row. An unusual row has a large error.
 *
 * @param error ‖x − zD‖², where x is the row after preprocessing
 * @param percentile where that error stands among those of held-out training rows, from 0 to 100;
 *     NaN if the model does not record them
 * @param nonzeros the number of stored values in the code
 */
public record RowScore(double error, double percentile, int nonzeros) {}
