package io.sparsefold.core.internal.graph;

/**
 * For each query row, its nearest reference rows, nearest first. Ties go to the lower index.
 *
 * @param indices the reference rows; fewer than were asked for when there are no more
 * @param squaredDistances the distances to them, squared
 */
public record Neighbors(int[][] indices, float[][] squaredDistances) {
  /** Room for the answers to so many queries. */
  static Neighbors allocate(int queries, int k) {
    return new Neighbors(new int[queries][k], new float[queries][k]);
  }

  /** The number of query rows. */
  public int rows() {
    return indices.length;
  }

  /** The share of the true neighbours that are among these. */
  public double recall(Neighbors truth) {
    long wanted = 0;
    long found = 0;
    for (int i = 0; i < indices.length; i++) {
      int at = 0;
      for (int n = 0; n < indices[i].length; n++, wanted++) {
        at += truth.indices[i][n] == indices[i][at] ? 1 : 0; // Both lists have the same order.
      }
      found += at;
    }
    return wanted == 0 ? 1 : (double) found / wanted;
  }
}
