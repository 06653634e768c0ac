package io.sparsefold.teacher.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.lasso.ActiveSetBatch;
import io.sparsefold.teacher.internal.stable.PrecisionFallback;
import java.util.Optional;

/** Gives a task's independent rows to an {@link ActiveSetBatch}. */
public enum ActiveSetSolver implements Solver {
  /** The lasso, and GraphSC against fixed neighbours. */
  LASSO,
  /** Orthogonal matching pursuit. */
  PURSUIT;

  @Override
  public Optional<String> whyNot(CodingTask task) {

    if (this == PURSUIT) {
      return task.problem().greedy()
          ? Optional.empty()
          : Optional.of("it picks atoms greedily, which is `method=omp`");
    }
    if (!task.problem().convex()) {
      return Optional.of("it solves convex problems only");
    }
    return task.laplacian() != null && task.coupled()
        ? Optional.of("it codes each row alone, and a batch graph couples them")
        : Optional.empty();
  }

  @Override
  public Solution solve(CodingTask task, ExecutionContext context) {
    PrecisionFallback result = new PrecisionFallback(task, task.stopping().tolerance());
    SparseMatrix starts = this == LASSO ? task.start() : null;
    ActiveSetBatch.Rows rows =
        new ActiveSetBatch.Rows(task::ridge, task::addReferenceCodes, starts, result::put);
    new ActiveSetBatch(task.dictionary(), task.problem(), task.stopping())
        .solve(task.rows(), rows, context);
    return result.finish(context);
  }
}
