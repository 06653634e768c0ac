package io.sparsefold.eval.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.internal.srsc.SrscSolver;
import java.util.stream.IntStream;

/**
 * How close codes are to the true ones. SRSC's ε entries, which only mark an atom, are not counted
 * as nonzeros on either side. A share of nothing is NaN.
 *
 * @param error the mean over rows of the squared distance
 * @param energy the true codes' mean squared length: the error of predicting zeros
 */
public record CodeErrorMetrics(
    double error, double energy, double precision, double recall, double nonzeros) {
  /** Compares a method's codes, row by row. */
  public static CodeErrorMetrics of(Method method, SparseMatrix codes, SparseMatrix truth) {
    double error = 0;
    double energy = 0;
    double predicted = 0;
    double wanted = 0;
    double both = 0;
    for (int i = 0; i < codes.rows(); i++) {
      SparseVector code = codes.row(i);
      SparseVector target = truth.row(i);
      error += Math.max(0, code.dot(code) + target.dot(target) - 2 * code.dot(target));
      energy += target.dot(target);
      int[] support = support(method, code);
      predicted += support.length;
      wanted += support(method, target).length;
      for (int atom : support) {
        both += counts(method, target.get(atom)) ? 1 : 0;
      }
    }
    int rows = codes.rows();
    return new CodeErrorMetrics(
        error / rows, energy / rows, both / predicted, both / wanted, predicted / rows);
  }

  /** The atoms that a code really uses. */
  public static int[] support(Method method, SparseVector code) {
    return IntStream.range(0, code.nonzeros())
        .filter(e -> counts(method, code.values()[e]))
        .map(e -> code.indices()[e])
        .toArray();
  }

  /** The error as a share of the energy. */
  public double relativeError() {
    return energy > 0 ? error / energy : Double.NaN;
  }

  private static boolean counts(Method method, float value) {
    return Math.abs(value) > (method == Method.SRSC ? SrscSolver.EPSILON : 0);
  }
}
