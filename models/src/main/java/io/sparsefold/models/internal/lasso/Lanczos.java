package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.SplittableRandom;

/**
 * The largest eigenvalue of a positive semidefinite matrix, by the method of Lanczos (1950). It
 * takes a few dozen products, where a full decomposition takes time cubic in the atoms.
 */
final class Lanczos {
  private static final int STEPS = 96;

  private Lanczos() {}

  static double largestEigenvalue(PackedMatrix matrix) {
    int size = matrix.rows();
    float[] previous = new float[matrix.stride()];
    float[] current = new float[matrix.stride()];
    float[] next = new float[matrix.stride()];
    SplittableRandom random = new SplittableRandom(0);
    for (int k = 0; k < size; k++) {
      next[k] = (float) random.nextGaussian();
    }
    double[] diagonal = new double[STEPS];
    double[] beside = new double[STEPS + 1];
    double length = Math.sqrt(RowOps.energy(next, next.length));
    double bound = 0;
    int steps = 0;
    while (steps < Math.min(STEPS, size) && length > 1e-6 * bound) {
      System.arraycopy(current, 0, previous, 0, size);
      Kernels.scale((float) (1 / length), next, current, size);
      matrix.multiply(current, next);
      Kernels.addScaled((float) -beside[steps], previous, next, size);
      diagonal[steps] = Kernels.dot(current, next, size);
      Kernels.addScaled((float) -diagonal[steps], current, next, size);
      length = Math.sqrt(RowOps.energy(next, next.length));
      bound = Math.max(bound, diagonal[steps] + beside[steps] + length);
      beside[++steps] = length;
    }
    return bisect(diagonal, beside, steps, bound);
  }

  /** The least shift at which the shifted tridiagonal matrix has only negative pivots. */
  private static double bisect(double[] diagonal, double[] beside, int size, double bound) {
    double low = 0;
    double high = bound;
    for (int halving = 0; halving < 50; halving++) {
      double shift = (low + high) / 2;
      double pivot = -1;
      for (int i = 0; i < size && pivot < 0; i++) {
        pivot = diagonal[i] - shift - beside[i] * beside[i] / pivot;
      }
      if (pivot < 0) {
        high = shift;
      } else {
        low = shift;
      }
    }
    return high;
  }
}
