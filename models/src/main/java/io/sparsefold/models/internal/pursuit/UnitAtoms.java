package io.sparsefold.models.internal.pursuit;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShortlistKernels;

/** A dictionary as directions of length 1, and their lengths. A zero atom stays zero. Immutable. */
public final class UnitAtoms {
  private static final ShortlistKernels KERNELS = KernelProvider.get().shortlists();

  private final PackedMatrix directions;
  private final QuantizedAtoms quantized;
  private final int width;
  private final float[] inverseLengths;

  /** Takes a dictionary with one atom to a row. */
  public UnitAtoms(DenseMatrix atoms) {
    width = atoms.columns();
    int step = 2 * Kernels.LANES; // Rows are read two vectors at a time.
    directions = new PackedMatrix(atoms.rows(), (width + step - 1) / step * step);
    inverseLengths = new float[atoms.rows()];
    float[] unit = new float[directions.columns()];
    for (int j = 0; j < atoms.rows(); j++) {
      float[] atom = atoms.row(j);
      double length = length(atom);
      double inverse = length >= Float.MIN_NORMAL ? 1 / length : 0;
      for (int i = 0; i < atom.length; i++) {
        unit[i] = (float) (atom[i] * inverse);
      }
      directions.setRow(j, unit, 0);
      inverseLengths[j] = (float) inverse;
    }
    quantized = new QuantizedAtoms(directions, width);
  }

  /** The number of atoms. */
  public int size() {
    return inverseLengths.length;
  }

  /** A copy of the directions, one to a row. */
  public DenseMatrix toMatrix() {
    float[][] rows = new float[size()][width];
    for (int j = 0; j < rows.length; j++) {
      System.arraycopy(directions.data(), directions.offset(j), rows[j], 0, rows[j].length);
    }
    return DenseMatrix.of(rows, width);
  }

  /** One over an atom's length, or 0 for a zero atom. */
  public float inverseLength(int atom) {
    return inverseLengths[atom];
  }

  /** Adds gain times a direction to a row. */
  void add(int atom, float gain, float[] row) {
    directions.addRow(atom, gain, row);
  }

  /** Sets out to a combination of directions. */
  void combine(int[] atoms, float[] gains, int count, float[] out) {
    directions.combine(atoms, gains, count, out);
  }

  /** The directions in 16 bits. */
  public QuantizedAtoms quantized() {
    return quantized;
  }

  /** Adds gain times one direction to a row, and returns the sum's inner product with another. */
  float addThenDot(int added, float gain, int next, float[] row) {
    return KERNELS.addThenDot(
        directions.data(),
        directions.offset(added),
        gain,
        directions.offset(next),
        row,
        directions.columns());
  }

  static double length(float[] row) {
    double energy = 0;
    for (float value : row) {
      energy += (double) value * value;
    }
    return Math.sqrt(energy);
  }
}
