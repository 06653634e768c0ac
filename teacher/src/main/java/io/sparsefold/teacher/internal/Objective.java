package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.Problem;
import java.util.Arrays;
import java.util.Objects;

/** What codes cost: ½‖x − zD‖² + λ‖z‖₁ + ½·ridge·‖z‖² + γR(Z), with each edge counted once. */
public final class Objective {
  private Objective() {}

  /** The mean over a task's rows. */
  public static double of(CodingTask task, SparseMatrix codes, ExecutionContext context) {
    Problem problem = task.problem();
    double sum =
        Arrays.stream(squaredErrors(task.dictionary().atoms(), task.rows(), codes, context)).sum()
            / 2;
    for (int i = 0; i < codes.rows(); i++) {
      for (double value : codes.row(i).values()) {
        sum += problem.lambda() * Math.abs(value) + problem.ridge() * value * value / 2;
      }
    }
    return (sum + problem.gamma() * graphTerm(task, codes)) / Math.max(1, codes.rows());
  }

  /** ‖x − zD‖² for each row. */
  public static double[] squaredErrors(
      DenseMatrix atoms, Matrix rows, SparseMatrix codes, ExecutionContext context) {
    double[] errors = new double[rows.rows()];
    context.blocks(
        errors.length,
        256,
        (from, to) -> {
          float[] residual = new float[rows.columns()];
          for (int i = from; i < to; i++) {
            rows.copyRow(i, residual);
            SparseVector code = codes.row(i);
            for (int e = 0; e < code.nonzeros(); e++) {
              float[] atom = atoms.row(code.indices()[e]);
              Kernels.addScaled(-code.values()[e], atom, residual, residual.length);
            }
            errors[i] = Kernels.dot(residual, residual, residual.length);
          }
        });
    return errors;
  }

  private static double graphTerm(CodingTask task, SparseMatrix codes) {
    Graph graph = task.graph();
    if (graph == null) {
      return 0;
    }
    SparseMatrix others = Objects.requireNonNullElse(task.anchors(), codes);
    double sum = 0;
    for (int i = 0; i < codes.rows(); i++) {
      SparseVector code = codes.row(i);
      for (int e = 0; e < graph.neighbors()[i].length; e++) {
        SparseVector other = others.row(graph.neighbors()[i][e]);
        sum += graph.weights()[i][e] * task.regularizer().edgeCost(code, other);
      }
    }
    return task.coupled() ? sum / 2 : sum;
  }
}
