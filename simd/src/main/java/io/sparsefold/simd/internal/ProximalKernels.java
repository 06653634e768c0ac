package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.CacheLine.START;

/**
 * The inner loops of the exact solvers, in scalar code. Arrays are padded to a multiple of 16.
 *
 * <p>{@code descent} is the negative gradient of the smooth part of an objective, and {@code floor}
 * and {@code ceiling} are the ends of the ℓ1 term's subdifferential at zero.
 */
public class ProximalKernels {

  ProximalKernels() {}

  /** Sets out to a·x + b·y. */
  public void mix(float a, float[] x, float b, float[] y, float[] out) {
    for (int k = 0; k < out.length; k++) {
      out[k] = a * x[k] + b * y[k];
    }
  }

  /** Sets out to from + gain·(to − from). */
  public void toward(float[] from, float[] to, float gain, float[] out) {
    for (int k = 0; k < out.length; k++) {
      out[k] = from[k] + gain * (to[k] - from[k]);
    }
  }

  /** A gradient step on one value, followed by soft thresholding. */
  public static float step(float value, float descent, float rate, float floor, float ceiling) {
    float up = value + rate * (descent - ceiling);
    float down = value + rate * (descent - floor);
    return up > 0 ? up : down < 0 ? down : 0;
  }

  /** The same step on every value of a code. */
  public void step(
      float[] code, float[] descent, float rate, float floor, float ceiling, float[] out) {
    for (int k = 0; k < out.length; k++) {
      out[k] = step(code[k], descent[k], rate, floor, ceiling);
    }
  }

  /** Sets sums[0] to axis·(moved − code), and sums[1] to Σaxis² over the nonzeros of moved. */
  public void along(float[] axis, float[] code, float[] moved, float[] sums) {
    sums[0] = 0;
    sums[1] = 0;
    for (int k = 0; k < axis.length; k++) {
      sums[0] += axis[k] * (moved[k] - code[k]);
      sums[1] += moved[k] != 0 ? axis[k] * axis[k] : 0;
    }
  }

  /** Sets descent to linear − fitted − ridge·code, and returns the largest KKT violation. */
  public float measure(
      float[] linear,
      float[] fitted,
      float ridge,
      float[] code,
      float floor,
      float ceiling,
      float[] descent) {
    float largest = 0;
    for (int k = 0; k < descent.length; k++) {
      descent[k] = linear[k] - fitted[k] - ridge * code[k];
      float above = descent[k] - ceiling;
      float below = floor - descent[k];
      largest = Math.max(largest, code[k] > 0 ? Math.abs(above) : above);
      largest = Math.max(largest, code[k] < 0 ? Math.abs(below) : below);
    }
    return largest;
  }

  /**
   * What follows each product with a matrix: an offset and a shrinkage, after which a value that is
   * not above its cutoff takes its fallback.
   */
  public record Pooling(
      int mask, float threshold, float[] offsets, float[] cutoffs, float[] fallbacks) {}

  /**
   * Fills rows 1 to {@code steps} of the path from its row 0, and raises the peaks to the largest
   * magnitudes on it. The matrix, the path and the peaks begin at {@link CacheLine#START}.
   */
  public void iterate(
      float[] matrix, int size, int stride, Pooling pool, int steps, float[] path, float[] peaks) {
    for (int from = START; from < START + steps * stride; from += stride) {
      for (int i = 0; i < size; i++) {
        float moved = pool.offsets[i];
        for (int j = 0; j < size; j++) {
          moved += matrix[START + j * stride + i] * path[from + j];
        }
        float shrunk = ShrinkKernels.masked(moved, pool.mask) - pool.threshold;
        float next = shrunk > pool.cutoffs[i] ? Math.copySign(shrunk, moved) : pool.fallbacks[i];
        path[from + stride + i] = next;
        peaks[START + i] = Math.max(peaks[START + i], Math.abs(next));
      }
    }
  }
}
