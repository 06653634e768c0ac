package io.sparsefold.core.internal.graph;

import java.util.function.IntToDoubleFunction;

/**
 * One query's k nearest rows so far. Rows are ranked by estimated distances; all that the
 * estimates' error could bring among the first k are kept, until true distances decide their order.
 */
final class TopK {
  private final int k;
  private final double margin;
  private final IntToDoubleFunction exactDistance;
  private final int[] rows;
  private final double[] distances;
  private int count;
  private double limit = Double.POSITIVE_INFINITY;

  /**
   * An empty list.
   *
   * @param error the largest relative error of an estimate
   * @param exactDistance the true squared distance to a row
   */
  TopK(int k, double error, IntToDoubleFunction exactDistance) {
    this.k = k;
    this.margin = (1 + error) * (1 + error) * (1 + error);
    this.exactDistance = exactDistance;
    this.rows = new int[2 * k + 8];
    this.distances = new double[rows.length];
  }

  /** The squared distance beyond which no row is wanted. */
  double limit() {
    return limit;
  }

  /** Whether k copies of the query with lower numbers leave a row no chance. */
  boolean excludes(int row) {
    return limit == 0 && row > rows[k - 1];
  }

  /** Considers a row at an estimated squared distance. */
  void offer(int row, double estimate) {
    if (estimate > limit) {
      return;
    }
    insert(row, estimate, count++);
    if (count == rows.length) {
      rerank();
    }
    if (count >= k) {
      limit = margin * distances[k - 1];
      while (distances[count - 1] > limit) {
        count--;
      }
    }
  }

  /** Considers a row whose distance has no estimate to be trusted. */
  void offer(int row) {
    offer(row, exactDistance.applyAsDouble(row));
  }

  /** Writes the answer for one query. */
  void finish(Neighbors into, int query) {
    rerank();
    for (int i = 0; i < count; i++) {
      into.indices()[query][i] = rows[i];
      into.squaredDistances()[query][i] = (float) distances[i];
    }
  }

  private void rerank() {
    for (int i = 0; i < count; i++) {
      insert(rows[i], exactDistance.applyAsDouble(rows[i]), i);
    }
    count = Math.min(count, k);
  }

  private void insert(int row, double distance, int free) {
    int at = free;
    while (at > 0
        && (distances[at - 1] > distance
            || (distances[at - 1] == distance && rows[at - 1] > row))) {
      rows[at] = rows[at - 1];
      distances[at] = distances[at - 1];
      at--;
    }
    rows[at] = row;
    distances[at] = distance;
  }
}
