package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReconstructionErrors;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;

/** What codes cost: ½‖x − zD‖² + λ‖z‖₁ + ½·ridge·‖z‖² + γR(Z), with each edge counted once. */
public final class Objective {
  private Objective() {}

  /** The mean over a task's rows. */
  public static double of(CodingTask task, SparseMatrix codes, ExecutionContext context) {
    Problem problem = task.problem();
    double sum = withoutGraph(task.dictionary().atoms(), problem, task.rows(), codes, context);
    return (sum + problem.gamma() * graphTerm(task, codes)) / Math.max(1, codes.rows());
  }

  /** The sum over rows of all terms but the graph's. */
  public static double withoutGraph(
      DenseMatrix atoms,
      Problem problem,
      Matrix rows,
      SparseMatrix codes,
      ExecutionContext context) {
    double[] errors = ReconstructionErrors.of(atoms, rows, codes, context);
    return IntStream.range(0, errors.length)
        .mapToDouble(i -> problem.cost(errors[i], codes.row(i)))
        .sum();
  }

  private static double graphTerm(CodingTask task, SparseMatrix codes) {
    Graph graph = task.graph();
    if (graph == null) {
      return 0;
    }
    SparseMatrix others = Objects.requireNonNullElse(task.referenceCodes(), codes);
    double sum = 0;
    for (int i = 0; i < codes.rows(); i++) {
      SparseVector code = codes.row(i);
      for (int e = 0; e < graph.neighbors()[i].length; e++) {
        SparseVector other = others.row(graph.neighbors()[i][e]);
        sum += graph.weights()[i][e] * edgeCost(task.problem().method(), code, other);
      }
    }
    return task.coupled() ? sum / 2 : sum;
  }

  /** What an edge of weight 1 between two codes adds to R(Z). */
  private static double edgeCost(Method method, SparseVector one, SparseVector other) {
    return switch (method) {
      case LASSO, OMP -> 0;
      case GRAPHSC -> (one.dot(one) + other.dot(other)) / 2 - one.dot(other);
      case SRSC ->
          one.nonzeros()
              + other.nonzeros()
              - 2.0
                  * IntStream.of(one.indices())
                      .filter(atom -> Arrays.binarySearch(other.indices(), atom) >= 0)
                      .count();
    };
  }
}
