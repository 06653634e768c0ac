package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.teacher.internal.updates.CodeSums;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;

/** Online learning's own step, taken once from sums over all the rows. */
public final class OnlineUpdate implements DictionaryUpdate {
  @Override
  public DenseMatrix update(DenseMatrix atoms, CodeSums sums, Run run) {
    return Surrogate.of(sums).descend(atoms);
  }
}
