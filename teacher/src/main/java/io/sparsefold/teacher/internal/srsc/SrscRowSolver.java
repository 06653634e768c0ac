package io.sparsefold.teacher.internal.srsc;

import io.sparsefold.core.SparseVector;

/** Takes SRSC's proximal gradient steps on one row of a task. Not thread-safe. */
interface SrscRowSolver {
  /** The code after so many steps from a start, while the neighbours' supports stay as they are. */
  SparseVector descend(int row, SparseVector start, SupportPenaltyWeights penalties, int steps);
}
