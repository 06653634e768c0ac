package io.sparsefold.teacher.internal.lasso;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solver;
import java.util.Arrays;
import java.util.Optional;

/** Gives each of a task's independent rows to an {@link ActiveSet}. */
public enum ActiveSetSolver implements Solver {
  /** The lasso, and GraphSC against fixed neighbours. */
  LASSO,
  /** Orthogonal matching pursuit. */
  PURSUIT;

  @Override
  public Optional<String> whyNot(CodingTask task) {
    Method method = task.problem().method();
    if (this == PURSUIT) {
      return method == Method.OMP
          ? Optional.empty()
          : Optional.of("it picks a fixed number of atoms, which is `method=omp`");
    }
    if (method == Method.SRSC || method == Method.OMP) {
      return Optional.of("it solves convex problems only");
    }
    return method == Method.GRAPHSC && task.coupled()
        ? Optional.of("it codes each row alone, and a batch graph couples them")
        : Optional.empty();
  }

  @Override
  public Solution solve(CodingTask task, ExecutionContext context) {
    SparseVector[] codes = new SparseVector[task.rows().rows()];
    double[] certificates = new double[codes.length];
    SparseMatrix start = this == LASSO ? task.start() : null;
    task.dictionary()
        .correlate(
            task.rows(),
            context,
            () -> {
              ActiveSet set = new ActiveSet(task.dictionary(), task.problem(), task.budget());
              return (row, target) -> {
                double ridge = task.problem().ridge() + addPull(task, row, target);
                codes[row] = set.solve(target, ridge, start == null ? null : start.row(row));
                certificates[row] = set.certificate();
              };
            });
    double worst = Arrays.stream(certificates).max().orElse(0);
    return new Solution(
        SparseMatrix.of(codes, task.dictionary().size()),
        worst,
        worst <= task.budget().tolerance());
  }

  /** Adds GraphSC's b = γΣwz of a row's fixed neighbours to its target, and returns a = γΣw. */
  private static double addPull(CodingTask task, int row, float[] target) {
    Graph graph = task.graph();
    SparseMatrix anchors = task.anchors();
    if (graph == null || anchors == null || task.problem().method() != Method.GRAPHSC) {
      return 0;
    }
    for (int e = 0; e < graph.neighbors()[row].length; e++) {
      SparseVector code = anchors.row(graph.neighbors()[row][e]);
      float gain = (float) (task.problem().gamma() * graph.weights()[row][e]);
      for (int i = 0; i < code.nonzeros(); i++) {
        target[code.indices()[i]] += gain * code.values()[i];
      }
    }
    return task.problem().gamma() * graph.degree(row);
  }
}
