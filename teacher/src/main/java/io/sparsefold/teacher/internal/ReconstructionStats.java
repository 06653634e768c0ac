package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.teacher.CodeStatistics;
import io.sparsefold.teacher.internal.preparation.Moments;
import io.sparsefold.teacher.internal.srsc.SrscSolver;
import java.util.Arrays;

/**
 * How well codes describe their rows, as means over the rows. SRSC's ε entries, which only mark an
 * atom as used, count for nothing here.
 *
 * @param error ‖x − zD‖²
 * @param empty the share of codes without a nonzero
 * @param deadAtoms how many atoms no code uses
 */
public record ReconstructionStats(double error, double nonzeros, double empty, int deadAtoms) {
  /** Measures codes of a method. */
  public static ReconstructionStats of(
      Method method, DenseMatrix atoms, Matrix rows, SparseMatrix codes, ExecutionContext context) {
    return of(method, codes, ReconstructionErrors.of(atoms, rows, codes, context));
  }

  /** The same, given each code's squared error. */
  public static ReconstructionStats of(Method method, SparseMatrix codes, double[] errors) {

    boolean[] used = new boolean[codes.columns()];
    int dead = used.length;
    long nonzeros = 0;
    long empty = 0;
    for (int i = 0; i < codes.rows(); i++) {
      SparseVector code = codes.row(i);
      long before = nonzeros;
      for (int e = 0; e < code.nonzeros(); e++) {
        if (method != Method.SRSC || code.values()[e] != SrscSolver.EPSILON) {
          nonzeros++;
          dead -= used[code.indices()[e]] ? 0 : 1;
          used[code.indices()[e]] = true;
        }
      }
      empty += nonzeros == before ? 1 : 0;
    }
    double count = Math.max(1, codes.rows());
    double error = Arrays.stream(errors).sum();
    return new ReconstructionStats(error / count, nonzeros / count, empty / count, dead);
  }

  /** These figures, for the rows that they were measured on. */
  public CodeStatistics statistics(Moments rows) {
    double explained = rows.variance() > 0 ? Math.max(0, 1 - error / rows.variance()) : 0;
    return new CodeStatistics(explained, nonzeros, empty, deadAtoms);
  }

  /** Measures codes of a task's rows. */
  public static ReconstructionStats of(
      CodingTask task, SparseMatrix codes, ExecutionContext context) {
    return of(
        task.problem().method(), task.dictionary().atoms(), task.wholeRows(codes), codes, context);
  }
}
