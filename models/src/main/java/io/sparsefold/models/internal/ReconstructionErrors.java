package io.sparsefold.models.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import java.util.Arrays;

/** Measures ‖x − zD‖² for prepared rows. */
public final class ReconstructionErrors {
  private static final int BLOCK = 256;

  private ReconstructionErrors() {}

  /** The squared error of each row. */
  public static double[] of(
      DenseMatrix atoms, Matrix rows, SparseMatrix codes, ExecutionContext context) {
    double[] errors = new double[rows.rows()];
    context.blocks(
        errors.length,
        BLOCK,
        (from, to) -> {
          float[] residual = new float[rows.columns()];
          for (int i = from; i < to; i++) {
            errors[i] = residual(atoms, rows, i, codes.row(i), residual);
          }
        });
    return errors;
  }

  /** Their sum. */
  public static double sum(DenseMatrix atoms, Matrix rows, SparseMatrix codes) {
    return Arrays.stream(of(atoms, rows, codes, ExecutionContext.SERIAL)).sum();
  }

  /** Writes x − zD for one row to an array, and returns its squared length. */
  public static double residual(
      DenseMatrix atoms, Matrix rows, int row, SparseVector code, float[] residual) {
    rows.copyRow(row, residual);
    for (int e = 0; e < code.nonzeros(); e++) {
      Kernels.addScaled(-code.values()[e], atoms.row(code.indices()[e]), residual, residual.length);
    }
    return Kernels.dot(residual, residual, residual.length);
  }
}
