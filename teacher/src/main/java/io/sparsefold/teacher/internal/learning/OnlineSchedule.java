package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import java.util.Arrays;

/**
 * How online learning spends its steps.
 *
 * @param batches the steps of one pass over the rows
 */
record OnlineSchedule(int batches, long steps) {
  /** A schedule of so many passes or, given 0, of enough for the objective to level off. */
  static OnlineSchedule of(Matrix rows, int atoms, int passes) {
    // Coding a batch should cost about as much as the update, and a sparse row is cheap to code.
    double size = Math.max(512, 1.7 * atoms);
    if (rows instanceof SparseMatrix sparse) {
      double sparsity = (double) rows.rows() * rows.columns() / Math.max(1, sparse.nonzeros());
      size *= Math.max(1, Math.min(8, sparsity / 16));
    }
    int batches = (int) Math.max(1, rows.rows() / size);
    long usual = Math.max(Math.min(20 + 20L * batches, 300), Math.min(4L * batches, 600));
    return new OnlineSchedule(
        batches, passes > 0 ? (long) passes * batches : Math.max(batches, usual));
  }

  /** The rows of a step, given the order of its pass. */
  Matrix batch(Matrix rows, int[] order, long step) {
    long part = step % batches;
    int from = (int) (part * order.length / batches);
    return rows.select(
        Arrays.copyOfRange(order, from, (int) ((part + 1) * order.length / batches)));
  }

  /** The weight that the past keeps: little at first, when it was coded with poor atoms. */
  float fading(long step) {
    return (float) StrictMath.pow(step / (step + 1.0), Math.sqrt((double) steps));
  }

  /** Whether a step's batch may be coded during the last one's update, which is then small. */
  boolean overlaps(long step) {
    return batches >= 4 && step >= 8;
  }

  /** After how many steps without use an atom is dead. */
  int patience() {
    return Math.min(batches, 16);
  }
}
