package io.sparsefold.core.internal.kernels;

import io.sparsefold.simd.internal.VectorPooling;
import java.util.Arrays;

/**
 * Iterates z ← pool(offsets + zM) on a few variables, and keeps the whole path. Pooling shrinks a
 * value by a threshold, and keeps it if it then clears its bar; otherwise it takes its resting
 * value. Not thread-safe.
 */
public final class PoolingSteps {
  private static final int START = VectorPooling.START;

  private final float threshold;
  private final boolean upwardOnly;
  private final float[] offsets;
  private final float[] bars;
  private final float[] rests;
  private final float[] peaks;
  private float[] matrix = new float[0];
  private float[] path = new float[0];
  private int size;
  private int stride;
  private int steps;

  /** Makes room for up to so many variables. If upward only, negative values never clear a bar. */
  public PoolingSteps(int largest, float threshold, boolean upwardOnly) {
    this.threshold = threshold;
    this.upwardOnly = upwardOnly;
    this.offsets = new float[Simd.padded(largest)];
    this.bars = new float[offsets.length];
    this.rests = new float[offsets.length];
    this.peaks = new float[START + offsets.length];
  }

  /** Begins a new iteration, whose variables must then all be defined. */
  public void reset(int variables, int stepCount) {
    size = variables;
    steps = stepCount;
    stride = Simd.padded(size);
    if (matrix.length < START + stride * stride) {
      matrix = new float[START + stride * stride];
    }
    if (path.length < at(steps + 1)) {
      path = new float[at(steps + 1)];
    }
    Arrays.fill(path, START + size, START + stride, 0);
    Arrays.fill(rests, size, stride, 0);
    Arrays.fill(bars, size, stride, Float.POSITIVE_INFINITY);
  }

  /** Defines a variable. */
  public void define(int variable, float start, float offset, float bar, float rest) {
    path[START + variable] = start;
    peaks[START + variable] = Math.abs(start);
    offsets[variable] = offset;
    bars[variable] = bar;
    rests[variable] = rest;
  }

  /** Sets M to keep·I − rate·G, where G is the chosen rows and columns of a square matrix. */
  public void couple(float keep, float rate, PackedMatrix square, int[] chosen) {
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
  public float run() {
    if (Simd.ENABLED) {
      int mask = upwardOnly ? -1 : Integer.MAX_VALUE;
      VectorPooling.iterate(
          matrix,
          (size + 3) & -4,
          stride,
          offsets,
          mask,
          threshold,
          bars,
          rests,
          steps,
          path,
          peaks);
    } else {
      for (int step = 0; step < steps; step++) {
        scalarStep(at(step));
      }
    }
    float mass = 0;
    for (int i = 0; i < size; i++) {
      mass += peaks[START + i];
    }
    return mass;
  }

  /** Copies out the variables as they were after so many steps. */
  public void copy(int step, float[] into) {
    System.arraycopy(path, at(step), into, 0, size);
  }

  /** The ℓ1 distance between two points of the path. */
  public float distance(int step, int other) {
    float sum = 0;
    for (int i = 0; i < size; i++) {
      sum += Math.abs(path[at(step) + i] - path[at(other) + i]);
    }
    return sum;
  }

  private int at(int row) {
    return START + row * stride;
  }

  private void scalarStep(int from) {
    for (int i = 0; i < size; i++) {
      float moved = offsets[i];
      for (int j = 0; j < size; j++) {
        moved += matrix[at(j) + i] * path[from + j];
      }
      float shrunk = (upwardOnly ? moved : Math.abs(moved)) - threshold;
      float next = shrunk > bars[i] ? Math.copySign(shrunk, moved) : rests[i];
      path[from + stride + i] = next;
      peaks[START + i] = Math.max(peaks[START + i], Math.abs(next));
    }
  }
}
