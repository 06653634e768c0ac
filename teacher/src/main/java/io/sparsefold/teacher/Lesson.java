package io.sparsefold.teacher;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.Model;

/**
 * A taught model, and the true code of every row that it was given, in order.
 *
 * @param certificate the largest relative violation of an optimality condition by the codes of the
 *     rows that were learned from; NaN for SRSC, which has no optimum to certify
 */
public record Lesson(Model model, SparseMatrix codes, double certificate) {}
