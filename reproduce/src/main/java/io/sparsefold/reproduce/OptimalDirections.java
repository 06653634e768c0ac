package io.sparsefold.reproduce;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Subspace;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * MOD, the method of optimal directions (Engan, Aase and Husoy 1999): the least-squares atoms,
 * scaled to length 1. A baseline only, since that scaling can raise the error.
 */
final class OptimalDirections implements DictionaryUpdate {
  @Override
  public DenseMatrix update(
      DenseMatrix atoms, SufficientStatistics sums, ExecutionContext execution) {
    DMatrixRMaj inverse = new DMatrixRMaj(atoms.rows(), atoms.rows());
    CommonOps_DDRM.pinv(new DMatrixRMaj(sums.codeGram()), inverse);
    DMatrixRMaj best = CommonOps_DDRM.mult(inverse, new DMatrixRMaj(sums.codeRows()), null);
    float[][] updated = new float[atoms.rows()][atoms.columns()];
    for (int k = 0; k < updated.length; k++) {
      for (int j = 0; j < atoms.columns(); j++) {
        updated[k][j] = sums.uses(k) ? (float) best.get(k, j) : atoms.row(k)[j];
      }
      Subspace.normalize(updated[k]);
    }
    return DenseMatrix.of(updated);
  }
}
