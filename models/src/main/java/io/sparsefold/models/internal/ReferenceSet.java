package io.sparsefold.models.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Require;

/** The prepared training rows of a graph method, and their true codes. */
public record ReferenceSet(Matrix rows, SparseMatrix codes) {
  /** Checks that each row has a code. */
  public ReferenceSet {
    Require.size("the number of codes", codes.rows(), rows.rows());
  }
}
