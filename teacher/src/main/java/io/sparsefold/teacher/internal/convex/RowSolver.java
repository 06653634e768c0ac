package io.sparsefold.teacher.internal.convex;

/** Improves whichever row its {@link RowSubproblem} cursor is on. Not thread-safe. */
public interface RowSolver {
  /**
   * Takes steps until the row's violation is at most the goal, or the steps run out. The row has
   * just been measured and is above the goal. Its code and its fitted values are left in step.
   */
  void solve(float goal, int steps);

  /** How many steps a visit gets, while the neighbours are still moving too. */
  default int stepsInSweep() {
    return 300;
  }
}
