package io.sparsefold.teacher.internal.updates;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.kernels.Kernels;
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
    SparseVector[] users = usersOfAtoms(codes);
    context.blocks(
        users.length,
        32,
        (from, to) -> {
          float[] partial = new float[rows instanceof DenseMatrix ? rows.columns() : 0];
          for (int k = from; k < to; k++) {
            addSparse(users[k], codes, codeGram[k]);
            if (rows instanceof SparseMatrix sparse) {
              addSparse(users[k], sparse, codeRows[k]);
            } else if (users[k].nonzeros() > 0) {
              addDense(users[k], (DenseMatrix) rows, partial, codeRows[k]);
            }
          }
        });
  }

  private static void addSparse(SparseVector gains, SparseMatrix rows, double[] sum) {
    for (int u = 0; u < gains.nonzeros(); u++) {
      double gain = gains.values()[u];
      int[] indices = rows.row(gains.indices()[u]).indices();
      float[] values = rows.row(gains.indices()[u]).values();
      for (int e = 0; e < indices.length; e++) {
        sum[indices[e]] += gain * values[e];
      }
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

  /** The columns of the codes. */
  public static SparseVector[] usersOfAtoms(SparseMatrix codes) {
    int[] counts = new int[codes.columns()];
    for (int i = 0; i < codes.rows(); i++) {
      for (int k : codes.row(i).indices()) {
        counts[k]++;
      }
    }
    int[][] users = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    float[][] gains = Arrays.stream(counts).mapToObj(float[]::new).toArray(float[][]::new);
    for (int i = codes.rows() - 1; i >= 0; i--) {
      SparseVector code = codes.row(i);
      for (int e = 0; e < code.nonzeros(); e++) {
        int k = code.indices()[e];
        users[k][--counts[k]] = i;
        gains[k][counts[k]] = code.values()[e];
      }
    }
    SparseVector[] columns = new SparseVector[counts.length];
    Arrays.setAll(columns, k -> SparseVector.of(codes.rows(), users[k], gains[k]));
    return columns;
  }
}
