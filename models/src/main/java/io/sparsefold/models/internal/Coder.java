package io.sparsefold.models.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;

/**
 * Codes prepared rows, by solver or by network, and finds the neighbours that this takes. Immutable
 * and thread-safe.
 */
@FunctionalInterface
public interface Coder {
  /** The code of each row. */
  SparseMatrix code(Matrix prepared, ExecutionContext context);
}
