package io.sparsefold.data.internal;

import io.sparsefold.core.Matrix;

/**
 * Rows drawn from a source, in the source's order.
 *
 * @param positions where each row stands in the source, from 0
 * @param total how many rows the source has
 */
public record Sample(Matrix rows, int[] positions, long total) {
  /** Whether every row was drawn. */
  public boolean isWhole() {
    return rows.rows() == total;
  }
}
