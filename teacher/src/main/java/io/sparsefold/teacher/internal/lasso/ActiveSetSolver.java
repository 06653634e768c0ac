package io.sparsefold.teacher.internal.lasso;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solver;
import io.sparsefold.teacher.internal.stable.PrecisionFallback;
import java.util.Optional;

/** Gives each of a task's independent rows to an {@link ActiveSetCoder}. */
public enum ActiveSetSolver implements Solver {
  /** The lasso, and GraphSC against fixed neighbours. */
  LASSO,
  /** Orthogonal matching pursuit. */
  PURSUIT;

  @Override
  public Optional<String> whyNot(CodingTask task) {

    if (this == PURSUIT) {
      return task.regularizer().greedy()
          ? Optional.empty()
          : Optional.of("it picks a fixed number of atoms, which is `method=omp`");
    }
    if (!task.regularizer().convex()) {
      return Optional.of("it solves convex problems only");
    }
    return task.laplacian() != null && task.coupled()
        ? Optional.of("it codes each row alone, and a batch graph couples them")
        : Optional.empty();
  }

  @Override
  public Solution solve(CodingTask task, ExecutionContext context) {
    PrecisionFallback result = new PrecisionFallback(task, task.budget().tolerance());
    SparseMatrix start = this == LASSO ? task.start() : null;
    task.dictionary()
        .correlate(
            task.rows(),
            context,
            () -> {
              ActiveSetCoder coder =
                  new ActiveSetCoder(task.dictionary(), task.problem(), task.budget());
              return (row, target) -> {
                task.addAnchors(row, target);
                SparseVector code =
                    coder.solve(target, task.ridge(row), start == null ? null : start.row(row));
                result.put(row, code, coder.certificate(), coder.precision());
              };
            });
    return result.finish(context);
  }
}
