package io.sparsefold.core.internal.graph;

/**
 * For each query row, its nearest reference rows, nearest first. Ties go to the lower index.
 *
 * @param indices the reference rows; fewer than were asked for when there are no more
 * @param squaredDistances the distances to them, squared
 */
public record Neighbors(int[][] indices, float[][] squaredDistances) {
  /** The number of query rows. */
  public int rows() {
    return indices.length;
  }
}
