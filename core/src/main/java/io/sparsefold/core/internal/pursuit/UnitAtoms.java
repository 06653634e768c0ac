package io.sparsefold.core.internal.pursuit;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShortlistKernels;

/** A dictionary as directions of length 1, and their lengths. A zero atom stays zero. Immutable. */
public final class UnitAtoms {
  private static final ShortlistKernels KERNELS = KernelProvider.get().shortlists();

  private final PackedMatrix directions;
  private final float[] inverseLengths;

  /** Takes a dictionary with one atom to a row. */
  public UnitAtoms(DenseMatrix atoms) {
    directions = new PackedMatrix(atoms.rows(), atoms.columns());
    inverseLengths = new float[atoms.rows()];
    float[] unit = new float[atoms.columns()];
    for (int j = 0; j < atoms.rows(); j++) {
      float[] atom = atoms.row(j);
      double length = length(atom);
      double inverse = length >= Float.MIN_NORMAL ? 1 / length : 0;
      for (int i = 0; i < unit.length; i++) {
        unit[i] = (float) (atom[i] * inverse);
      }
      directions.setRow(j, unit, 0);
      inverseLengths[j] = (float) inverse;
    }
  }

  /** The number of atoms. */
  public int size() {
    return inverseLengths.length;
  }

  /** A copy of the directions, one to a row. */
  public DenseMatrix toMatrix() {
    float[][] rows = new float[size()][directions.columns()];
    for (int j = 0; j < rows.length; j++) {
      System.arraycopy(directions.data(), directions.offset(j), rows[j], 0, rows[j].length);
    }
    return DenseMatrix.of(rows, directions.columns());
  }

  /** One over an atom's length, or 0 for a zero atom. */
  public float inverseLength(int atom) {
    return inverseLengths[atom];
  }

  PackedMatrix directions() {
    return directions;
  }

  /** The inner products of a padded row with some directions. Out needs room for 16 more. */
  void dots(int[] chosen, int count, float[] row, float[] out) {
    KERNELS.dots(
        chosen,
        count,
        directions.data(),
        directions.offset(0),
        directions.stride(),
        row,
        directions.columns(),
        out);
  }

  static double length(float[] row) {
    double energy = 0;
    for (float value : row) {
      energy += (double) value * value;
    }
    return Math.sqrt(energy);
  }
}
