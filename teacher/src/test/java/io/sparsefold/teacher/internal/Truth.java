package io.sparsefold.teacher.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.internal.Problem;

/** The graph-free objective and its optimality conditions, from their definitions, in double. */
public final class Truth {
  private Truth() {}

  /** The mean objective. */
  public static double objective(CodingTask task, SparseMatrix codes) {
    double sum = 0;
    for (int i = 0; i < codes.rows(); i++) {
      sum += objective(task, i, codes.row(i));
    }
    return sum / codes.rows();
  }

  /** The objective of one row. */
  public static double objective(CodingTask task, int row, SparseVector code) {
    double sum = 0;
    for (double left : residual(task, row, code)) {
      sum += left * left / 2;
    }
    for (double value : code.values()) {
      sum += task.problem().lambda() * Math.abs(value) + task.problem().ridge() * value * value / 2;
    }
    return sum;
  }

  /** The largest violation of an optimality condition. */
  public static double violation(CodingTask task, SparseMatrix codes) {
    Problem problem = task.problem();
    double worst = 0;
    for (int i = 0; i < codes.rows(); i++) {
      double[] residual = residual(task, i, codes.row(i));
      for (int k = 0; k < codes.columns(); k++) {
        double value = codes.row(i).get(k);
        double descent = correlation(task, residual, k) - problem.ridge() * value;
        double violation =
            value != 0
                ? Math.abs(descent - problem.lambda() * Math.signum(value))
                : (problem.nonNegative() ? descent : Math.abs(descent)) - problem.lambda();
        worst = Math.max(worst, violation);
      }
    }
    return worst;
  }

  /** The inner product of a residual with an atom. */
  public static double correlation(CodingTask task, double[] residual, int atom) {
    float[] values = task.dictionary().atoms().row(atom);
    double sum = 0;
    for (int j = 0; j < residual.length; j++) {
      sum += residual[j] * values[j];
    }
    return sum;
  }

  /** x − zD. */
  public static double[] residual(CodingTask task, int row, SparseVector code) {
    float[] values = new float[task.rows().columns()];
    task.rows().copyRow(row, values);
    double[] residual = new double[values.length];
    for (int j = 0; j < values.length; j++) {
      residual[j] = values[j];
      for (int i = 0; i < code.nonzeros(); i++) {
        residual[j] -=
            (double) code.values()[i] * task.dictionary().atoms().row(code.indices()[i])[j];
      }
    }
    return residual;
  }
}
