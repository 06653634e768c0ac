package io.sparsefold.teacher.internal;

import io.sparsefold.core.SparseMatrix;

/**
 * Codes, and how near to optimal they are known to be.
 *
 * @param certificate the worst row's {@link Certificate}; NaN where the method is defined by its
 *     path, and has none
 * @param converged whether the solver finished: for a convex problem, within its tolerance
 */
public record Solution(SparseMatrix codes, double certificate, boolean converged) {}
