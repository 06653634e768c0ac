package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Require;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The rows whose neighbours are sought.
 *
 * @param self for each, the reference row that it is and so must not find, or -1
 * @param k how many neighbours each gets: no more than there are
 */
record Queries(Matrix rows, int[] self, int k) {
  /** Rows that are not among the reference rows. */
  static Queries outside(Matrix reference, Matrix rows, int k) {
    Require.that(
        rows.rows() == 0 || rows.columns() == reference.columns(),
        "the width of a query",
        Integer.toString(reference.columns()),
        rows.columns());
    int[] none = new int[rows.rows()];
    Arrays.fill(none, -1);
    return new Queries(rows, none, Math.min(k, reference.rows()));
  }

  /** Some of the reference rows. */
  static Queries among(Matrix reference, int[] chosen, int k) {
    return new Queries(
        reference.select(chosen), chosen, Math.max(0, Math.min(k, reference.rows() - 1)));
  }

  /** All of the reference rows. */
  static Queries all(Matrix reference, int k) {
    return among(reference, IntStream.range(0, reference.rows()).toArray(), k);
  }

  int count() {
    return self.length;
  }

  /** Room for the answers. */
  Neighbors allocate() {
    return new Neighbors(new int[count()][k], new float[count()][k]);
  }
}
