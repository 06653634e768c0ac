package io.sparsefold.models.internal.pursuit;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import java.util.Arrays;

/**
 * One row's partial code, which each round improves with a few candidate atoms. It works on atoms
 * of length 1 and on the row over its largest magnitude, so that no square overflows or vanishes.
 * It keeps the residual, so there is no Gram matrix. Not thread-safe.
 */
abstract class RestrictedSolver {
  final UnitAtoms dictionary;

  /** The scaled row, less what the code rebuilds of it; padded. */
  final float[] residual;

  /** The atoms of the code, and their scaled values. */
  final int[] atoms;

  final float[] values;

  /** Estimates the candidates' inner products with the residual. A block's rows share it. */
  final QuantizedAtoms.Estimates estimates;

  int size;

  /** What the row was divided by. */
  float scale;

  RestrictedSolver(UnitAtoms dictionary, int capacity, QuantizedAtoms.Estimates estimates) {
    this.dictionary = dictionary;
    this.residual = new float[dictionary.quantized().paddedWidth()];
    this.atoms = new int[capacity + 1];
    this.values = new float[capacity + 1];
    this.estimates = estimates;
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

  /** Improves the code, and returns whether it wants another round. The list is used up. */
  abstract boolean refine(int round, int rounds, Candidates candidates);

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

  /** An atom's place in the code, or the code's size if it is not there. */
  final int place(int atom) {
    int place = 0;
    while (place < size && atoms[place] != atom) {
      place++;
    }
    return place;
  }

  /**
   * One pass of coordinate descent over the code's atoms, on ½‖x − zD‖² + λ‖z‖₁ + ½·ridge·‖z‖².
   *
   * @param cut values of at most this magnitude become zero
   */
  final void sweep(Refinement settings, double lambda, double cut) {
    float threshold = (float) lambda / scale;
    float least = (float) cut / scale;
    float ridge = (float) settings.ridge();
    boolean nonNegative = settings.nonNegative();
    float change = 0; // The residual takes each change while it meets the next atom.
    for (int i = 0; i < size; i++) {
      float inverseLength = dictionary.inverseLength(atoms[i]);
      float damping = 1 / (1 + ridge * inverseLength * inverseLength);
      float free =
          values[i] + dictionary.addThenDot(atoms[Math.max(0, i - 1)], change, atoms[i], residual);
      float excess = ((nonNegative ? free : Math.abs(free)) - threshold * inverseLength) * damping;
      float value =
          excess > Refinement.NOISE && excess * inverseLength > least
              ? Math.copySign(excess, free)
              : 0;
      change = values[i] - value;
      values[i] = value;
    }
    if (change != 0) {
      dictionary.add(atoms[size - 1], change, residual);
    }
  }

  /** Takes the atoms whose value is zero out of the code. */
  final void dropZeros() {
    int kept = 0;
    for (int i = 0; i < size; i++) {
      atoms[kept] = atoms[i];
      values[kept] = values[i];
      kept += values[i] != 0 ? 1 : 0;
    }
    size = kept;
  }
}
