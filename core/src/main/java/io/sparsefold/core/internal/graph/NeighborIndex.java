package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import java.util.stream.IntStream;

/**
 * Finds the nearest of a fixed set of rows, by Euclidean distance. Immutable and thread-safe. A
 * query's answer depends neither on the other queries nor on the number of threads.
 */
public abstract sealed class NeighborIndex permits InvertedSearch, IvfIndex {
  /** The most reference rows that are searched exactly without being asked to. */
  public static final int EXACT_ROWS = 100_000;

  final Matrix reference;

  /**
   * The rows whose neighbours are sought.
   *
   * @param self for each, the reference row that it is and so must not find; none for new rows
   * @param k how many neighbours each gets: no more than there are
   */
  record Queries(Matrix rows, int[] self, int k) {
    boolean areNew() {
      return self.length == 0;
    }

    int self(int query) {
      return areNew() ? -1 : self[query];
    }
  }

  NeighborIndex(Matrix reference) {
    this.reference = reference;
  }

  /** An index that always finds the true neighbours. */
  public static NeighborIndex exact(Matrix reference, ExecutionContext context) {
    return of(reference, true, context);
  }

  /**
   * The index that suits the rows. Of many, it finds at least 95% of the true neighbours, by its
   * own measurement, unless {@code exact} is set. Very sparse rows stay exact, since cutting their
   * search short saved no time.
   */
  public static NeighborIndex of(Matrix reference, boolean exact, ExecutionContext context) {
    return reference instanceof SparseMatrix sparse && InvertedSearch.suits(sparse)
        ? new InvertedSearch(sparse)
        : new IvfIndex(reference, exact || reference.rows() <= EXACT_ROWS, context);
  }

  /** The k nearest reference rows of each query. */
  public Neighbors search(Matrix queries, int k, ExecutionContext context) {
    if (queries.rows() > 0) {
      Require.size("the width of a query", queries.columns(), reference.columns());
    }
    return answer(new Queries(queries, new int[0], Math.min(k, reference.rows())), context);
  }

  /** The k nearest other reference rows of each reference row. */
  public Neighbors searchSelf(int k, ExecutionContext context) {
    return answer(among(IntStream.range(0, reference.rows()).toArray(), k), context);
  }

  /** Some of the reference rows, as queries. */
  Queries among(int[] chosen, int k) {
    return new Queries(
        reference.select(chosen), chosen, Math.max(0, Math.min(k, reference.rows() - 1)));
  }

  abstract Neighbors answer(Queries queries, ExecutionContext context);

  /** The squared distance that defines "nearest": in double, with the same bits dense or sparse. */
  static double squaredDistance(float[] a, float[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      double difference = (double) a[i] - b[i];
      sum += difference * difference;
    }
    return sum;
  }

  static double squaredDistance(SparseVector a, SparseVector b) {
    double sum = 0;
    for (int i = 0, j = 0; i < a.nonzeros() || j < b.nonzeros(); ) {
      int left = i < a.nonzeros() ? a.indices()[i] : Integer.MAX_VALUE;
      int right = j < b.nonzeros() ? b.indices()[j] : Integer.MAX_VALUE;
      double difference = left <= right ? a.values()[i++] : 0;
      difference -= right <= left ? b.values()[j++] : 0;
      sum += difference * difference;
    }
    return sum;
  }
}
