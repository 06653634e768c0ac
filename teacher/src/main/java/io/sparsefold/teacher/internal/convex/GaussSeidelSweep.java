package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.teacher.internal.srsc.OrderedParallelSweep;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Solves each row in turn with the others fixed: the outer loop of Algorithm 1 of Zheng et al.,
 * "Graph regularized sparse coding for image representation". The paper shows one sweep; over a
 * batch graph these repeat, each row starting from its last code.
 */
public final class GaussSeidelSweep implements IterativeMethod {
  /** The share of a row's violation that a visit may leave, since its neighbours move next. */
  private static final float REMAINING_SHARE = 0.5f;

  private final SolverState state;
  private final ExecutionContext context;
  private final Function<RowSubproblem, RowSolver> solvers;
  private final @Nullable OrderedParallelSweep sweep;
  private final float tolerance;

  GaussSeidelSweep(
      SolverState state, ExecutionContext context, Function<RowSubproblem, RowSolver> solvers) {
    this.state = state;
    this.context = context;
    this.solvers = solvers;
    Graph graph = state.graph;
    sweep = graph == null ? null : new OrderedParallelSweep(graph);
    tolerance = (float) ConvexSolver.tolerance(state.task);
  }

  public static IterativeMethod.Start of(Function<RowSubproblem, RowSolver> solvers) {
    return (state, context) -> new GaussSeidelSweep(state, context, solvers);
  }

  @Override
  public boolean singlePass() {
    return sweep == null;
  }

  @Override
  public int patience() {
    return PATIENCE / solvers.apply(new RowSubproblem(state)).stepsInSweep();
  }

  @Override
  public double pass() {
    if (sweep == null) {
      state.forEach(
          context,
          row -> {
            RowSolver solver = solvers.apply(row);
            return () -> visit(row, solver, 0.7f, 0, state.task.stopping().steps());
          });
    } else {
      sweep.run(
          context,
          () -> {
            RowSubproblem row = new RowSubproblem(state);
            RowSolver solver = solvers.apply(row);
            return index -> {
              row.moveTo(index);
              visit(row, solver, 0.25f, REMAINING_SHARE, solver.stepsInSweep());
            };
          });
    }
    return state.largestResidual();
  }

  /** Aims below the tolerance by a margin, for rounding and for what the neighbours will undo. */
  private void visit(RowSubproblem row, RowSolver solver, float margin, float left, int steps) {
    float violation = row.assess();
    float goal = Math.max(margin * tolerance * row.scale(), left * violation);
    if (violation > goal && steps > 0) {
      solver.solve(goal, steps);
    }
  }
}
