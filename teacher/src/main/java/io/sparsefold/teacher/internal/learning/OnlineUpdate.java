package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;

/** Online learning's own step, taken once from sums over all the rows. */
public final class OnlineUpdate implements DictionaryUpdate {
  @Override
  public DenseMatrix update(
      DenseMatrix atoms, SufficientStatistics sums, ExecutionContext context) {
    return OnlineStatistics.of(sums).descend(atoms);
  }
}
