package io.sparsefold.core.internal.pursuit;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import java.util.Arrays;

/**
 * One row's partial code, which each round improves with a few candidate atoms. It works on atoms
 * of length 1 and on the row over its largest magnitude, so that no square overflows or vanishes.
 * Not thread-safe.
 */
abstract class RestrictedSolver {
  final UnitAtoms dictionary;

  /** The scaled row, less what the code rebuilds of it; padded. */
  final float[] residual;

  /** The atoms of the code, and their scaled values. */
  final int[] atoms;

  final float[] values;

  /** Room for one inner product with each candidate or each atom of the code. */
  final float[] products;

  int size;

  /** What the row was divided by. */
  float scale;

  RestrictedSolver(UnitAtoms dictionary, int capacity, int shortlist) {
    this.dictionary = dictionary;
    this.residual = new float[dictionary.directions().stride()];
    this.atoms = new int[capacity + 1];
    this.values = new float[capacity + 1];
    this.products = new float[Math.max(capacity, shortlist) + 16];
  }

  /** Starts from the empty code of a row, and returns whether any other could be better. */
  boolean start(Matrix rows, int row) {
    rows.copyRow(row, residual);
    Arrays.fill(residual, rows.columns(), residual.length, 0); // In case a row was not finite.
    size = 0;
    scale = Kernels.largestMagnitude(residual, residual.length);
    if (scale < Float.MIN_NORMAL) {
      return false;
    }
    Kernels.scale(1 / scale, residual, residual, residual.length);
    return true;
  }

  /**
   * Improves the code, and returns whether it wants another round.
   *
   * @param candidates distinct atoms, which the code may hold already; the array is used up
   */
  abstract boolean refine(int round, int rounds, int[] candidates, int count);

  /** What the finished code is multiplied by. */
  float gain() {
    return 1;
  }

  /** Writes the code by rising atom, in the units of row and dictionary; returns its nonzeros. */
  final int write(int[] sorted, float[] scaled) {
    float gain = gain();
    for (int i = 0; i < size; i++) {
      int rank = 0; // Counting mispredicts no branch, and so beats sorting at these sizes.
      for (int j = 0; j < size; j++) {
        rank += (atoms[j] - atoms[i]) >>> 31;
      }
      sorted[rank] = atoms[i];
      scaled[rank] = gain * values[i] * scale * dictionary.inverseLength(atoms[i]);
    }
    int nonzeros = 0;
    for (int i = 0; i < size; i++) {
      sorted[nonzeros] = sorted[i];
      scaled[nonzeros] = scaled[i];
      nonzeros += scaled[i] != 0 ? 1 : 0;
    }
    return nonzeros;
  }

  final SparseVector toVector() {
    int[] sorted = new int[size];
    float[] scaled = new float[size];
    int nonzeros = write(sorted, scaled);
    return SparseVector.of(
        dictionary.size(), Arrays.copyOf(sorted, nonzeros), Arrays.copyOf(scaled, nonzeros));
  }

  final boolean holds(int atom) {
    for (int i = 0; i < size; i++) {
      if (atoms[i] == atom) {
        return true;
      }
    }
    return false;
  }
}
