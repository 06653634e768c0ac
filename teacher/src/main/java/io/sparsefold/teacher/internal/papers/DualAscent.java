package io.sparsefold.teacher.internal.papers;

import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.convex.Proximal;
import io.sparsefold.teacher.internal.convex.RowSolver;
import io.sparsefold.teacher.internal.convex.RowSubproblem;
import java.util.Locale;
import java.util.Optional;

/**
 * What the four solvers of Jiang, Qiao and Zhang, "Speeding up graph regularized sparse coding by
 * dual gradient ascent", have in common.
 *
 * <p>A dual point μ gives the code z = soft(μDᵀ + b, λ)/a, and the gradient μ − x + zD. Started at
 * the residual of the row's code, every iterate has the form μ = x − wD. So a point is held by its
 * <i>image</i> wDDᵀ, a gradient step moves that towards zDDᵀ, and it costs one sparse product where
 * the paper has two dense ones.
 */
abstract class DualAscent implements RowSolver {
  /** The least ridge, over the largest eigenvalue, that a code can be divided by in 32 bits. */
  private static final double MIN_RIDGE = 1e-6;

  final RowSubproblem row;

  /** The current point's image, which each ascent starts at the row's own. */
  final float[] image;

  /** μDᵀ + b at the last decoded point. */
  final float[] dualImage;

  private final float[] zeros;
  private final float[] startingCode;

  DualAscent(RowSubproblem row) {
    this.row = row;
    image = row.newVector();
    dualImage = row.newVector();
    zeros = row.newVector();
    startingCode = row.newVector();
  }

  static Optional<String> whyNot(CodingTask task) {
    double least = MIN_RIDGE * task.dictionary().largestEigenvalue();
    for (int i = 0; i < task.rows().rows(); i++) {
      if (task.ridge(i) <= least) {
        return Optional.of(
            String.format(
                Locale.ROOT,
                "the dual is smooth only with `ridge`, or with `gamma` above 0 and a neighbour for"
                    + " every row, and row %d has neither",
                i + 1));
      }
    }
    return Optional.empty();
  }

  /** The dual iterates' codes can be far worse than the start, which is then kept. */
  @Override
  public final void solve(float goal, int steps) {
    float before = row.measure();
    row.copy(row.code, startingCode);
    row.copy(row.fitted, image);
    ascend(goal, steps);
    if (!(row.measure() <= before)) {
      row.copy(startingCode, row.code);
      row.refit();
    }
  }

  /** Steps until {@link #decode} reaches the goal, from the point whose w is the row's code. */
  abstract void ascend(float goal, int steps);

  /** Gives the row the code of a dual point, and returns that code's violation. */
  final float decode(float[] point) {
    Proximal.mix(1, row.linear, -1, point, dualImage);
    row.proximal.step(zeros, dualImage, 1 / row.ridge, row.code);
    return row.refit();
  }

  /** The Lipschitz constant of the dual's gradient. Its strong convexity is 1. */
  final float condition() {
    return 1 + row.state.lipschitz() / row.ridge;
  }
}
