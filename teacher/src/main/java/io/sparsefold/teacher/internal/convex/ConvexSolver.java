package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solver;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/**
 * Repeats an algorithm's passes until the whole problem's optimality residual is within the
 * tolerance, and certifies the codes by that residual.
 *
 * @param plan does the work that all rows of a task share
 * @param objection why the algorithm cannot do a convex task
 */
record ConvexSolver(
    Function<CodingTask, IterativeMethod.Start> plan,
    Function<CodingTask, Optional<String>> objection)
    implements Solver {
  /** Below this, a gradient step is lost in the rounding of a 32-bit code. */
  private static final double MIN_TOLERANCE = 1e-5;

  /** Independent rows are solved so many at a time, which keeps them in cache. */
  private static final int CHUNK = 64;

  /** A solver for every convex task. */
  static ConvexSolver of(IterativeMethod.Start start) {
    return new ConvexSolver(task -> start, task -> Optional.empty());
  }

  /** The residual to reach. */
  static double tolerance(CodingTask task) {
    double asked = task.budget().tolerance();
    return asked > 0 ? Math.max(asked, MIN_TOLERANCE) : 0;
  }

  @Override
  public Optional<String> whyNot(CodingTask task) {
    return ConvexSolvers.suit(task)
        ? objection.apply(task)
        : Optional.of("it solves convex problems only");
  }

  @Override
  public Solution solve(CodingTask task, ExecutionContext context) {
    int rows = task.rows().rows();
    int chunk = SolverState.coupled(task) ? Math.max(1, rows) : CHUNK;
    ExecutionContext inner =
        SolverState.coupled(task) ? context : new ExecutionContext(1, context.listener());
    IterativeMethod.Start start = plan.apply(task);
    SparseVector[] codes = new SparseVector[rows];
    double[] certificates = new double[rows / chunk + 1];
    context.blocks(
        rows,
        chunk,
        (from, to) -> {
          SolverState state = new SolverState(task, from, to, inner);
          certificates[from / chunk] = converge(state, start.on(state, inner), inner);
          state.export(codes, from);
        });
    double worst = Arrays.stream(certificates).max().orElse(0);
    return new Solution(
        SparseMatrix.of(codes, task.dictionary().size()), worst, worst <= tolerance(task));
  }

  private static double converge(
      SolverState state, IterativeMethod method, ExecutionContext context) {
    double tolerance = tolerance(state.task);
    int steps = state.task.budget().steps();
    if (method.singlePass()) {
      method.pass();
      return state.certify(context);
    }
    double lowest = Double.POSITIVE_INFINITY;
    int patience = method.patience();
    for (int step = 0, lowestAt = 0; step < steps && step - patience < 2L * lowestAt; step++) {
      double residual = method.pass();
      if (residual <= tolerance) {
        residual = state.certify(context);
        if (residual <= tolerance) {
          return residual;
        }
      }
      if (residual < lowest || tolerance == 0) {
        lowest = residual;
        lowestAt = step;
      }
    }
    return state.certify(context);
  }
}
