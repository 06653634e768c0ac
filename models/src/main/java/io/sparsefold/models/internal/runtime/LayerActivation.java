package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.SparseVector;
import java.util.Arrays;

/** One row after one layer: scratch space that cells fill, and that backpropagation reads. */
public final class LayerActivation {
  /** The code's squared error, where a pass finds that on its way; else NaN. */
  public float error = Float.NaN;

  /** Each atom's value before shrinking. */
  public final float[] preActivation;

  /** The atoms of the code, rising. */
  public final int[] atoms;

  /** Their values. */
  public final float[] values;

  /** The number of atoms in the code. */
  public int count;

  /** The largest magnitude before shrinking, where the cell uses it. */
  public float peak;

  /** The root mean square of what the layer added to the last code, where the cell uses it. */
  public float correction;

  /** The factor that the shrunk values were damped by, where the cell does that. */
  public float damping;

  /** A zero code. */
  public LayerActivation(Shrink shrink) {
    preActivation = new float[shrink.length()];
    atoms = shrink.newList();
    values = new float[shrink.length()];
  }

  /** Adds gain times the code to a dense row. */
  public void addTo(float gain, float[] row) {
    for (int i = 0; i < count; i++) {
      row[atoms[i]] += gain * values[i];
    }
  }

  /** Writes the code over a dense row. */
  public void copyTo(float[] row) {
    Arrays.fill(row, 0);
    addTo(1, row);
  }

  /** A copy of the code. */
  public SparseVector toVector(int size) {
    return SparseVector.of(size, Arrays.copyOf(atoms, count), Arrays.copyOf(values, count));
  }
}
