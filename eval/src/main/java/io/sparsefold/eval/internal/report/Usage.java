package io.sparsefold.eval.internal.report;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.eval.internal.metrics.CodeErrorMetrics;
import io.sparsefold.models.Method;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * How codes use their atoms, as percentages of the rows.
 *
 * @param bySize for each number of nonzeros, the rows that have so many
 * @param byAtom for each atom, the rows that use it
 */
record Usage(double[] bySize, double[] byAtom) {
  static Usage of(Method method, SparseMatrix codes) {
    double[] bySize = new double[codes.columns() + 1];
    double[] byAtom = new double[codes.columns()];
    double share = 100.0 / codes.rows();
    int largest = 0;
    for (int i = 0; i < codes.rows(); i++) {
      int[] support = CodeErrorMetrics.support(method, codes.row(i));
      largest = Math.max(largest, support.length);
      bySize[support.length] += share;
      for (int atom : support) {
        byAtom[atom] += share;
      }
    }
    return new Usage(Arrays.copyOf(bySize, largest + 1), byAtom);
  }

  /** The atoms, most used first. */
  int[] ranking() {
    return IntStream.range(0, byAtom.length)
        .boxed()
        .sorted(Comparator.comparingDouble(atom -> -byAtom[atom]))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** The atoms' use, falling. */
  double[] ranked() {
    return IntStream.of(ranking()).mapToDouble(atom -> byAtom[atom]).toArray();
  }
}
