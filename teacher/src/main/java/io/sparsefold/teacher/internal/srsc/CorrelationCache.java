package io.sparsefold.teacher.internal.srsc;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.Arrays;

/**
 * Each dense row's length, and its inner products with the atoms that it last worked on. Later
 * sweeps ask for much the same atoms, and then need not fetch the row from memory at all. Threads
 * may share this while they work on different rows.
 */
final class CorrelationCache {
  private final CodingTask task;
  private final float[] lengths;
  private final int[][] atoms;
  private final float[][] products;

  CorrelationCache(CodingTask task) {
    this.task = task;
    this.lengths = new float[task.rows().rows()];
    this.atoms = new int[lengths.length][];
    this.products = new float[lengths.length][];
  }

  float length(int row) {
    if (lengths[row] == 0) {
      float[] values = task.rows().toDense().row(row);
      lengths[row] = (float) Math.sqrt(Kernels.dot(values, values, values.length));
    }
    return lengths[row];
  }

  /** Writes a row's products with the wanted atoms to those atoms' places in an array. */
  void fetch(int row, int[] wanted, int count, float[] into) {
    for (int i = 0; i < count; i++) {
      into[wanted[i]] = Float.NaN;
    }
    for (int i = 0; atoms[row] != null && i < atoms[row].length; i++) {
      into[atoms[row][i]] = products[row][i];
    }
    float[] values = task.rows().toDense().row(row);
    boolean learned = false;
    for (int i = 0; i < count; i++) {
      if (Float.isNaN(into[wanted[i]])) {
        float[] atom = task.dictionary().atoms().row(wanted[i]);
        into[wanted[i]] = Kernels.dot(values, atom, atom.length);
        learned = true;
      }
    }
    if (learned && task.coupled()) {
      atoms[row] = Arrays.copyOf(wanted, count);
      products[row] = new float[count];
      for (int i = 0; i < count; i++) {
        products[row][i] = into[wanted[i]];
      }
    }
  }
}
