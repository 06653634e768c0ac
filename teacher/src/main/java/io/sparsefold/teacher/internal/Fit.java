package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Run;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.internal.srsc.SupportSolver;
import java.util.Arrays;

/**
 * How well codes describe their rows, as means over the rows. SRSC's ε entries, which only mark an
 * atom as used, count for nothing here.
 *
 * @param error ‖x − zD‖²
 * @param empty the share of codes without a nonzero
 * @param deadAtoms how many atoms no code uses
 */
public record Fit(double error, double nonzeros, double empty, int deadAtoms) {
  /** Measures codes of a method. */
  public static Fit of(Method method, DenseMatrix atoms, Matrix rows, SparseMatrix codes, Run run) {
    boolean[] used = new boolean[atoms.rows()];
    int dead = used.length;
    long nonzeros = 0;
    long empty = 0;
    for (int i = 0; i < codes.rows(); i++) {
      SparseVector code = codes.row(i);
      long before = nonzeros;
      for (int e = 0; e < code.nonzeros(); e++) {
        if (method != Method.SRSC || code.values()[e] != SupportSolver.EPSILON) {
          nonzeros++;
          dead -= used[code.indices()[e]] ? 0 : 1;
          used[code.indices()[e]] = true;
        }
      }
      empty += nonzeros == before ? 1 : 0;
    }
    double count = Math.max(1, codes.rows());
    double error = Arrays.stream(Objective.squaredErrors(atoms, rows, codes, run)).sum();
    return new Fit(error / count, nonzeros / count, empty / count, dead);
  }

  /** Measures codes of a task's rows. */
  public static Fit of(CodingTask task, SparseMatrix codes, Run run) {
    return of(task.problem().method(), task.dictionary().atoms(), task.rows(), codes, run);
  }
}
