package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.StageProgress;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solver;
import io.sparsefold.teacher.internal.stable.PrecisionFallback;
import java.util.Optional;
import java.util.function.Function;

/**
 * Repeats an algorithm's passes until the whole problem's optimality residual is within the
 * tolerance, and certifies the codes by that residual.
 *
 * @param prepare does the work that all rows of a task share
 * @param objection why the algorithm cannot do a convex task
 */
public record ConvexSolver(
    Function<CodingTask, IterativeMethod.Start> prepare,
    Function<CodingTask, Optional<String>> objection)
    implements Solver {
  /** Ours, which is the default for GraphSC. */
  public static final Solver RELAXATION = of(OverRelaxedProximal::start);

  /** Below this, a gradient step is lost in the rounding of a 32-bit code. */
  private static final double MIN_TOLERANCE = 1e-5;

  /** Independent rows are solved so many at a time, which keeps them in cache. */
  private static final int CHUNK = 64;

  /** A solver for every convex task. */
  public static ConvexSolver of(IterativeMethod.Start start) {
    return new ConvexSolver(task -> start, task -> Optional.empty());
  }

  /** The residual to reach. */
  static double tolerance(CodingTask task) {
    double asked = task.stopping().tolerance();
    return asked > 0 ? Math.max(asked, MIN_TOLERANCE) : 0;
  }

  @Override
  public Optional<String> whyNot(CodingTask task) {
    return task.problem().convex()
        ? objection.apply(task)
        : Optional.of("it solves convex problems only");
  }

  @Override
  public Solution solve(CodingTask task, ExecutionContext context) {
    int rows = task.rows().rows();
    int chunk = SolverState.coupled(task) ? Math.max(1, rows) : CHUNK;
    ExecutionContext inner =
        SolverState.coupled(task) ? context : new ExecutionContext(1, context.listener());
    IterativeMethod.Start start = prepare.apply(task);
    PrecisionFallback result = new PrecisionFallback(task, tolerance(task));
    StageProgress progress = new StageProgress(context, "coding", rows);
    context.blocks(
        rows,
        chunk,
        (from, to) -> {
          SolverState state = new SolverState(task, from, to, inner);
          converge(state, start.on(state, inner), inner);
          state.export(result, from);
          progress.add(to - from);
        });
    return result.finish(context);
  }

  /** Leaves the state certified. */
  private static void converge(
      SolverState state, IterativeMethod method, ExecutionContext context) {
    double tolerance = tolerance(state.task);
    int steps = state.task.stopping().steps();
    if (method.singlePass()) {
      method.pass();
      state.certify(context);
      return;
    }
    StageProgress progress =
        new StageProgress(
            state.graph == null ? context.quiet() : context, "coding over the graph", steps);
    double lowest = Double.POSITIVE_INFINITY;
    int patience = method.patience();
    int step = 0;
    boolean certified = false;
    for (int lowestAt = 0;
        !certified && step < steps && step - patience < 2L * lowestAt && !state.stuck();
        step++) {
      double residual = method.pass();
      if (residual <= tolerance) {
        residual = state.certify(context);
        certified = residual <= tolerance;
      }
      if (residual < lowest || tolerance == 0) {
        lowest = residual;
        lowestAt = step;
      }
      progress.add(1);
    }
    progress.add(steps - step);
    if (!certified) {
      state.certify(context);
    }
  }
}
