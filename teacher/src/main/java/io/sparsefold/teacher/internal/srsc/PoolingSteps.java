package io.sparsefold.teacher.internal.srsc;

import static io.sparsefold.simd.internal.CacheLine.START;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ProximalKernels;
import java.util.Arrays;

/**
 * Iterates z ← pool(offsets + zM) on a few variables, and keeps the whole path. Pooling shrinks a
 * value by a threshold, and keeps it if it then clears its cutoff; otherwise it takes its fallback
 * value. Not thread-safe.
 */
final class PoolingSteps {
  private static final ProximalKernels KERNELS = KernelProvider.get().proximal();

  private final ProximalKernels.Pooling pool;
  private final float[] peaks;
  private float[] matrix = new float[0];
  private float[] path = new float[0];
  private int size;
  private int stride;
  private int steps;

  /**
   * Makes room for up to so many variables. If non-negative, negative values never clear a cutoff.
   */
  PoolingSteps(int maxSize, float threshold, boolean nonNegative) {
    int room = Kernels.padded(maxSize);
    int mask = nonNegative ? -1 : Integer.MAX_VALUE;
    pool =
        new ProximalKernels.Pooling(
            mask, threshold, new float[room], new float[room], new float[room]);
    peaks = new float[START + room];
  }

  /** Begins a new iteration, whose variables must then all be defined. */
  void reset(int variables, int stepCount) {
    size = variables;
    steps = stepCount;
    stride = Kernels.padded(size);
    if (matrix.length < START + stride * stride) {
      matrix = new float[START + stride * stride];
    }
    if (path.length < at(steps + 1)) {
      path = new float[at(steps + 1)];
    }
    Arrays.fill(path, START + size, START + stride, 0);
    Arrays.fill(pool.fallbacks(), size, stride, 0);
    Arrays.fill(pool.cutoffs(), size, stride, Float.POSITIVE_INFINITY);
  }

  /** Defines a variable. */
  void define(int variable, float start, float offset, float cutoff, float fallback) {
    path[START + variable] = start;
    peaks[START + variable] = Math.abs(start);
    pool.offsets()[variable] = offset;
    pool.cutoffs()[variable] = cutoff;
    pool.fallbacks()[variable] = fallback;
  }

  /** Sets M to keep·I − rate·G, where G is the chosen rows and columns of a square matrix. */
  void couple(float keep, float rate, PackedMatrix square, int[] chosen) {
    float[] values = square.data();
    for (int i = 0; i < size; i++) {
      int from = square.offset(chosen[i]);
      int to = at(i);
      for (int j = 0; j < size; j++) {
        matrix[to + j] = -rate * values[from + chosen[j]];
      }
      matrix[to + i] += keep;
    }
  }

  /** Takes the steps, and returns a bound on ‖z‖₁ along the way. */
  float run() {
    KERNELS.iterate(matrix, size, stride, pool, steps, path, peaks);
    float norm = 0;
    for (int i = 0; i < size; i++) {
      norm += peaks[START + i];
    }
    return norm;
  }

  /** Copies out the variables as they were after so many steps. */
  void copy(int step, float[] into) {
    System.arraycopy(path, at(step), into, 0, size);
  }

  /** The ℓ1 distance between two points of the path. */
  float distance(int step, int other) {
    float sum = 0;
    for (int i = 0; i < size; i++) {
      sum += Math.abs(path[at(step) + i] - path[at(other) + i]);
    }
    return sum;
  }

  private int at(int row) {
    return START + row * stride;
  }
}
