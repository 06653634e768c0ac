package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;
import java.util.stream.IntStream;

/**
 * Moves a dictionary towards more rows, and holds each atom near its old place in proportion to how
 * much the earlier rows used it. That is elastic weight consolidation (Kirkpatrick et al. 2017)
 * with the diagonal of ZᵀZ as the curvature.
 *
 * @param earlierAtoms the atoms that the earlier rows led to
 * @param usage how much those rows used each, without any that are among the present ones
 */
record AnchoredUpdate(DenseMatrix earlierAtoms, float[] usage) implements DictionaryUpdate {
  /**
   * The share of that curvature which is used. It overstates how firmly earlier rows hold an atom,
   * since their codes would adapt. Tuned on USPS's training rows in ten parts, judged on held-out
   * ones.
   */
  private static final double CURVATURE_SHARE = 0.6;

  /** For each atom, the sum of its squared coefficients: the diagonal of ZᵀZ. */
  static float[] usage(SparseMatrix codes) {
    SparseMatrix users = codes.transposed();
    float[] usage = new float[users.rows()];
    IntStream.range(0, usage.length)
        .forEach(k -> usage[k] = (float) Math.min(users.row(k).dot(users.row(k)), Float.MAX_VALUE));
    return usage;
  }

  @Override
  public DenseMatrix update(
      DenseMatrix atoms, SufficientStatistics sums, ExecutionContext context) {
    for (int k = 0; k < usage.length; k++) {
      double weight = CURVATURE_SHARE * usage[k];
      sums.codeGram()[k][k] += weight;
      for (int j = 0; j < earlierAtoms.columns(); j++) {
        sums.codeRows()[k][j] += weight * earlierAtoms.row(k)[j];
      }
    }
    return DictionaryUpdate.named("blockwise").update(atoms, sums, context);
  }
}
