package io.sparsefold.teacher.internal.updates;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Arrays;

/**
 * The running sums ZᵀZ and ZᵀX of online learning, and the pass over the atoms that lowers the
 * quadratic which they define (Mairal et al. 2009, Algorithm 2). Not thread-safe.
 */
public final class OnlineStatistics {
  /** Atoms whose gradients come from one matrix product, and are then corrected for each other. */
  private static final int BLOCK = 16;

  /** An atom with a smaller share of the largest use is left alone. */
  private static final float NEGLIGIBLE = 1e-9f;

  private final float[][] codeGram;
  private final float[][] codeRows;

  /** The sums of no rows. */
  public OnlineStatistics(int atoms, int width) {
    codeGram = new float[atoms][atoms];
    codeRows = new float[atoms][width];
  }

  OnlineStatistics(SufficientStatistics sums) {
    codeGram = Arrays.stream(sums.codeGram()).map(RowOps::narrowed).toArray(float[][]::new);
    codeRows = Arrays.stream(sums.codeRows()).map(RowOps::narrowed).toArray(float[][]::new);
  }

  /** Adds a batch. */
  public void add(Matrix rows, SparseMatrix codes) {
    for (int i = 0; i < rows.rows(); i++) {
      SparseVector code = codes.row(i);
      for (int e = 0; e < code.nonzeros(); e++) {
        int atom = code.indices()[e];
        float gain = code.values()[e];
        addScaled(gain, code, codeGram[atom]);
        if (rows instanceof SparseMatrix sparse) {
          addScaled(gain, sparse.row(i), codeRows[atom]);
        } else {
          Kernels.addScaled(gain, ((DenseMatrix) rows).row(i), codeRows[atom], rows.columns());
        }
      }
    }
  }

  /** Scales all that was added so far. */
  public void decay(float factor) {
    for (int k = 0; k < codeGram.length; k++) {
      decay(factor, codeGram[k]);
      decay(factor, codeRows[k]);
    }
  }

  /** The weighted sum of an atom's squared coefficients. */
  private float use(int atom) {
    return codeGram[atom][atom];
  }

  /** Drops all that is known about an atom. */
  public void forget(int atom) {
    Arrays.fill(codeRows[atom], 0);
    Arrays.fill(codeGram[atom], 0);
    for (float[] row : codeGram) {
      row[atom] = 0;
    }
  }

  /** Moves each atom in turn to its best place, given the others. */
  public DenseMatrix descend(DenseMatrix atoms) {
    int width = atoms.columns();
    PackedMatrix packed = PackedMatrix.of(atoms);
    float[][] moved = atoms.array().clone();
    float[][] fitted = new float[BLOCK][packed.stride()];
    float largestUse = 0;
    for (int k = 0; k < moved.length; k++) {
      largestUse = Math.max(largestUse, use(k));
    }
    for (int from = 0; from < moved.length; from += BLOCK) {
      int to = Math.min(moved.length, from + BLOCK);
      packed.multiply(codeGram, from, to, fitted);
      for (int k = from; k < to; k++) {
        if (use(k) > Math.max(NEGLIGIBLE * largestUse, 1e-30)) {
          float[] change = fitted[k - from];
          Kernels.addScaled(-1, codeRows[k], change, width);
          moved[k] = atoms.row(k).clone();
          Kernels.addScaled(-1 / use(k), change, moved[k], width);
          limitLength(moved[k]);
          packed.setRow(k, moved[k], 0);
          System.arraycopy(moved[k], 0, change, 0, width);
          Kernels.addScaled(-1, atoms.row(k), change, width);
          for (int later = k + 1; later < to; later++) {
            if (codeGram[later][k] != 0) {
              Kernels.addScaled(codeGram[later][k], change, fitted[later - from], width);
            }
          }
        }
      }
    }
    return DenseMatrix.of(moved, width);
  }

  /**
   * Adding and subtracting a constant rounds away what would become subnormal, which many
   * processors handle slowly.
   */
  private static void decay(float factor, float[] sums) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] = (factor * sums[i] + 1e-27f) - 1e-27f;
    }
  }

  /** Scales an atom that is longer than 1 back to 1. */
  static void limitLength(float[] atom) {
    float energy = Kernels.dot(atom, atom, atom.length);
    if (energy > 1) {
      Kernels.scale((float) (1 / Math.sqrt(energy)), atom, atom, atom.length);
    }
  }

  private static void addScaled(float gain, SparseVector row, float[] sum) {
    int[] indices = row.indices();
    float[] values = row.values();
    for (int e = 0; e < indices.length; e++) {
      sum[indices[e]] += gain * values[e];
    }
  }
}
