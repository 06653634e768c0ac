package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import java.util.Arrays;

/**
 * How online learning spends its steps.
 *
 * @param batches the steps of one pass over the rows
 * @param onResiduals whether it is a {@link ResidualLearner}'s
 */
record OnlineSchedule(int batches, long steps, boolean onResiduals) {
  // Coding a batch should cost about as much as the update, and a sparse row is cheap to code.
  private static final int MIN_BATCH = 512;
  private static final double BATCH_ROWS_PER_ATOM = 1.7;
  // The default number of steps: many passes over few rows, and few passes over many.
  private static final long MANY_PASSES = 20;
  private static final long MAX_STEPS_OF_MANY = 300;
  private static final long FEW_PASSES = 4;
  private static final long MAX_STEPS_OF_FEW = 600;

  private static final int GAP_STEPS = 60;

  // For large dictionaries, tuned on GloVe and WordNet with 2,048 atoms.
  static final int MIN_LARGE_STEPS = 28;
  private static final long MIN_LARGE_PASSES = 5;
  private static final int MAX_LARGE_BATCH = 16_384;

  /** A schedule of so many passes or, given 0, of enough for the objective to level off. */
  static OnlineSchedule of(Matrix rows, int atoms, int passes) {
    double size = Math.max(MIN_BATCH, BATCH_ROWS_PER_ATOM * atoms);
    if (rows instanceof SparseMatrix sparse) {
      double sparsity = (double) rows.rows() * rows.columns() / Math.max(1, sparse.nonzeros());
      size *= Math.max(1, Math.min(8, sparsity / 16));
    }
    int batches = (int) Math.max(1, rows.rows() / size);
    long usual =
        Math.max(
            Math.min(MANY_PASSES * (1 + batches), MAX_STEPS_OF_MANY),
            Math.min(FEW_PASSES * batches, MAX_STEPS_OF_FEW));
    return new OnlineSchedule(
        batches, passes > 0 ? (long) passes * batches : Math.max(batches, usual), false);
  }

  /** The same for a {@link ResidualLearner}, with two rows for each atom in a batch. */
  static OnlineSchedule ofLarge(Matrix rows, int atoms, int passes) {
    int batches = Math.max(1, rows.rows() / Math.min(MAX_LARGE_BATCH, 2 * atoms));
    long usual = Math.max(MIN_LARGE_STEPS, MIN_LARGE_PASSES * batches);
    return new OnlineSchedule(batches, passes > 0 ? (long) passes * batches : usual, true);
  }

  /**
   * The schedule for rows with gaps. Running sums would keep what earlier atoms put in the gaps,
   * and so take twice the steps.
   */
  OnlineSchedule forGaps() {
    return new OnlineSchedule(batches, Math.max(steps, GAP_STEPS), true);
  }

  /** The rows of a step, given the order of its pass. */
  Matrix batch(Matrix rows, int[] order, long step) {
    long part = step % batches;
    int from = (int) (part * order.length / batches);
    return rows.select(
        Arrays.copyOfRange(order, from, (int) ((part + 1) * order.length / batches)));
  }

  /** The weight that the past keeps: little at first, when it was coded with poor atoms. */
  float forgettingFactor(long step) {
    return (float) StrictMath.pow(step / (step + 1.0), Math.sqrt((double) steps));
  }

  /** Whether a step's batch may be coded during the last one's update, which is then small. */
  boolean overlaps(long step) {
    return !onResiduals && batches >= 4 && step >= 8;
  }
}
