package io.sparsefold.teacher.internal.updates;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Arrays;

/**
 * All that a dictionary update needs to know of the rows X and their codes Z.
 *
 * @param codeGram ZᵀZ, atoms × atoms
 * @param codeRows ZᵀX, atoms × width
 */
public record SufficientStatistics(double[][] codeGram, double[][] codeRows) {
  /** Rows that stay in cache together, and that are added in float before they join the sums. */
  private static final int BLOCK = 1024;

  /** Sums over rows and their codes. */
  public static SufficientStatistics of(Matrix rows, SparseMatrix codes, ExecutionContext context) {
    int atoms = codes.columns();
    Limits.requireHeap(
        8.0 * atoms * (atoms + rows.columns()), "the dictionary update", "lower `atoms`");
    SufficientStatistics sums =
        new SufficientStatistics(new double[atoms][atoms], new double[atoms][rows.columns()]);
    for (int from = 0; from < rows.rows(); from += BLOCK) {
      int to = Math.min(rows.rows(), from + BLOCK);
      sums.add(rows.slice(from, to), codes.slice(from, to), context);
    }
    return sums;
  }

  /** Adds other rows' sums to these. */
  public void add(SufficientStatistics other) {
    for (int k = 0; k < codeGram.length; k++) {
      add(other.codeGram[k], codeGram[k]);
      add(other.codeRows[k], codeRows[k]);
    }
  }

  private static void add(double[] part, double[] sum) {
    Arrays.setAll(sum, j -> sum[j] + part[j]);
  }

  /** Whether any code uses an atom. */
  public boolean uses(int atom) {
    return codeGram[atom][atom] > 0;
  }

  /** The part of ½‖X − ZD‖² that depends on the atoms: all but ½‖X‖². */
  public double misfit(DenseMatrix atoms) {
    double sum = 0;
    for (int k = 0; k < codeGram.length; k++) {
      float[] atom = atoms.row(k);
      for (int j = 0; j < atom.length; j++) {
        sum += atom[j] * (0.5 * codeGram[k][k] * atom[j] - codeRows[k][j]);
      }
      for (int l = 0; l < k; l++) {
        if (codeGram[k][l] != 0) {
          sum += codeGram[k][l] * Kernels.dot(atom, atoms.row(l), atom.length);
        }
      }
    }
    return sum;
  }

  private void add(Matrix rows, SparseMatrix codes, ExecutionContext context) {
    SparseMatrix users = codes.transposed();
    context.blocks(
        users.rows(),
        32,
        (from, to) -> {
          float[] partial = new float[rows instanceof DenseMatrix ? rows.columns() : 0];
          for (int k = from; k < to; k++) {
            addSparse(users.row(k), codes, codeGram[k]);
            if (rows instanceof SparseMatrix sparse) {
              addSparse(users.row(k), sparse, codeRows[k]);
            } else if (users.row(k).nonzeros() > 0) {
              addDense(users.row(k), (DenseMatrix) rows, partial, codeRows[k]);
            }
          }
        });
  }

  private static void addSparse(SparseVector gains, SparseMatrix rows, double[] sum) {
    for (int u = 0; u < gains.nonzeros(); u++) {
      RowOps.add(rows, gains.indices()[u], gains.values()[u], sum);
    }
  }

  private static void addDense(
      SparseVector gains, DenseMatrix rows, float[] partial, double[] sum) {
    Arrays.fill(partial, 0);
    for (int u = 0; u < gains.nonzeros(); u++) {
      Kernels.addScaled(gains.values()[u], rows.row(gains.indices()[u]), partial, partial.length);
    }
    for (int j = 0; j < partial.length; j++) {
      sum[j] += partial[j];
    }
  }
}
