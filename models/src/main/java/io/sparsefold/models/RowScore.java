package io.sparsefold.models;

/**
 * How unusual a row is, and how well a code describes it.
 *
 * @param error ‖x − zD‖², where x is the row after preprocessing
 * @param percentile where the score stands among those of held-out training rows, from 0 to 100;
 *     NaN if the model does not record them
 * @param nonzeros the number of stored values in the code
 * @param score grows with how far the row is from the training rows, and with how strange its shape
 *     is. In a model of format 1 or 2 it is the error
 * @param column the raw column that adds most to the score, counted from 0
 */
public record RowScore(double error, double percentile, int nonzeros, double score, int column) {}
