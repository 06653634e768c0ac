package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.updates.DictionaryUpdates;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;
import java.util.stream.IntStream;

/**
 * Moves a dictionary towards more rows, and holds each atom near its old place in proportion to how
 * much the earlier rows used it. That is elastic weight consolidation (Kirkpatrick et al. 2017)
 * with the diagonal of ZᵀZ as the curvature. No atom is replaced or renumbered.
 */
final class ContinuedLearning {
  /**
   * The share of that curvature which is used. It overstates how firmly earlier rows hold an atom,
   * since their codes would adapt. Tuned on USPS's training rows in ten parts, judged on held-out
   * ones.
   */
  private static final double CURVATURE_SHARE = 0.6;

  private ContinuedLearning() {}

  /** For each atom, the sum of its squared coefficients: the diagonal of ZᵀZ. */
  static float[] usage(SparseMatrix codes) {
    double[] sums = new double[codes.columns()];
    for (int i = 0; i < codes.rows(); i++) {
      SparseVector code = codes.row(i);
      for (int e = 0; e < code.nonzeros(); e++) {
        sums[code.indices()[e]] += (double) code.values()[e] * code.values()[e];
      }
    }
    float[] usage = new float[sums.length];
    IntStream.range(0, sums.length)
        .forEach(k -> usage[k] = (float) Math.min(sums[k], Float.MAX_VALUE));
    return usage;
  }

  /**
   * Codes the task's rows and updates its atoms in turn.
   *
   * @param earlierAtoms the atoms that the earlier rows led to
   * @param usage how much those rows used each, without any that are among the task's
   */
  static Dictionary learn(
      CodingTask task,
      DenseMatrix earlierAtoms,
      float[] usage,
      int iterations,
      ExecutionContext context) {
    Dictionary dictionary = task.dictionary();
    for (int iteration = 0; iteration < iterations; iteration++) {
      context.progress("learning the dictionary", iteration, iterations);
      SparseMatrix codes = Solvers.solve(task.withDictionary(dictionary), context.quiet()).codes();
      SufficientStatistics sums = SufficientStatistics.of(task.rows(), codes, context);
      for (int k = 0; k < usage.length; k++) {
        double weight = CURVATURE_SHARE * usage[k];
        sums.codeGram()[k][k] += weight;
        for (int j = 0; j < earlierAtoms.columns(); j++) {
          sums.codeRows()[k][j] += weight * earlierAtoms.row(k)[j];
        }
      }
      dictionary =
          Dictionary.of(
              DictionaryUpdates.named("blockwise").update(dictionary.atoms(), sums, context),
              context);
    }
    return dictionary;
  }
}
