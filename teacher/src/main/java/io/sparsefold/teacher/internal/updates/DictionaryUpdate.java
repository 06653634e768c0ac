package io.sparsefold.teacher.internal.updates;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;

/** Lowers ‖X − ZD‖² over atoms of length at most 1, with the codes Z held fixed. */
@FunctionalInterface
public interface DictionaryUpdate {
  /**
   * New atoms that fit no worse. One that no code uses stays as it is, for the caller to reseed.
   */
  DenseMatrix update(DenseMatrix atoms, SufficientStatistics sums, ExecutionContext context);
}
