package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.internal.CodingTask;

/**
 * The objective and the optimality conditions, straight from their definitions, in double.
 *
 * @param violation the largest distance of a partial derivative from what the ℓ1 term allows
 */
record Truth(double objective, double violation) {
  static Graph graphOver(DenseMatrix rows) {
    return Graph.union(
        NeighborIndex.exact(rows, ExecutionContext.SERIAL).searchSelf(3, ExecutionContext.SERIAL));
  }

  static Truth of(CodingTask task, SparseMatrix sparse) {
    Problem problem = task.problem();
    DenseMatrix atoms = task.dictionary().atoms();
    DenseMatrix rows = task.rows().toDense();
    DenseMatrix codes = sparse.toDense();
    SparseMatrix referenceCodes = task.referenceCodes();
    DenseMatrix others = referenceCodes == null ? codes : referenceCodes.toDense();
    Graph graph = task.graph();
    double objective = 0;
    double violation = 0;
    for (int i = 0; i < rows.rows(); i++) {
      float[] code = codes.row(i);
      double[] residual = new double[rows.columns()];
      for (int j = 0; j < residual.length; j++) {
        residual[j] = rows.row(i)[j];
        for (int k : sparse.row(i).indices()) {
          residual[j] -= (double) code[k] * atoms.row(k)[j];
        }
        objective += residual[j] * residual[j] / 2;
      }
      for (int k = 0; k < code.length; k++) {
        double z = code[k];
        objective += problem.lambda() * Math.abs(z) + problem.ridge() * z * z / 2;
        double descent = -problem.ridge() * z;
        for (int j = 0; j < residual.length; j++) {
          descent += residual[j] * atoms.row(k)[j];
        }
        for (int e = 0; graph != null && e < graph.neighbors()[i].length; e++) {
          double weight = problem.gamma() * graph.weights()[i][e];
          double gap = z - others.row(graph.neighbors()[i][e])[k];
          objective += weight * gap * gap / (referenceCodes == null ? 4 : 2);
          descent -= weight * gap;
        }
        violation = Math.max(violation, violation(problem, z, descent));
      }
    }
    return new Truth(objective, violation);
  }

  private static double violation(Problem problem, double z, double descent) {
    if (z == 0) {
      return (problem.nonNegative() ? descent : Math.abs(descent)) - problem.lambda();
    }
    return z < 0 && problem.nonNegative()
        ? Double.POSITIVE_INFINITY
        : Math.abs(descent - problem.lambda() * Math.signum(z));
  }
}
