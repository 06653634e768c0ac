package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.Proximal;
import java.util.Arrays;

/**
 * One thread's cursor over an {@link SolverState}: one row's problem, with its neighbours fixed.
 */
final class RowSubproblem {
  /** The stiffness from which the neighbours can outweigh a row's own scale. */
  private static final float HUB = 10;

  final SolverState iterate;
  final Proximal proximal;

  /** The length of every array here. */
  final int length;

  /** Minus the gradient of the smooth part, as of the last {@link #measure}. */
  final float[] pull;

  int index;
  float stiffness;

  /** z. */
  float[] code;

  /** zDDᵀ. */
  float[] fitted;

  /** xDᵀ + b. */
  float[] linear;

  private final float[] gathered;
  private final int[] used;
  private final float[] values;

  RowSubproblem(SolverState iterate) {
    this.iterate = iterate;
    proximal = iterate.proximal;
    length = iterate.dictionary.stride();
    pull = newVector();
    gathered = newVector();
    values = newVector();
    used = new int[length];
    code = iterate.codes[0];
    fitted = iterate.fitted[0];
    linear = iterate.targets[0];
  }

  float[] newVector() {
    return new float[length];
  }

  /** Turns to a row, and reads its neighbours' codes as they are now. */
  void moveTo(int row) {
    index = row;
    stiffness = iterate.stiffness[row];
    code = iterate.codes[row];
    fitted = iterate.fitted[row];
    linear = iterate.targets[row];
    Graph graph = iterate.graph;
    if (graph != null) {
      float gamma = (float) iterate.task.problem().gamma();
      for (int e = 0; e < graph.neighbors()[row].length; e++) {
        float[] neighbor = iterate.codes[graph.neighbors()[row][e]];
        Proximal.mix(gamma * graph.weights()[row][e], neighbor, 1, linear, gathered);
        linear = gathered;
      }
    }
  }

  /** What violations are relative to. At a hub, rounding grows with the neighbours' sum. */
  float scale() {
    float own = iterate.scales[index];
    return iterate.graph == null || stiffness < HUB
        ? own
        : Math.max(own, Kernels.largestMagnitude(linear, length) / HUB);
  }

  /** Updates the pull, and returns the largest violation of an optimality condition. */
  float measure() {
    return proximal.measure(linear, fitted, stiffness, code, pull);
  }

  /** Brings everything up to date with a changed code, and returns its violation. */
  float refit() {
    fit(code, fitted);
    return measure();
  }

  /** Sets out to zDDᵀ, and returns the number of nonzeros in z. */
  int fit(float[] z, float[] out) {
    int count = Kernels.nonzeros(z, length, used, values);
    iterate.dictionary.gram().combine(used, values, count, out);
    return count;
  }

  float dot(float[] one, float[] other) {
    return Kernels.dot(one, other, length);
  }

  void copy(float[] from, float[] into) {
    System.arraycopy(from, 0, into, 0, length);
  }

  SparseVector sparse(float[] z) {
    int count = Kernels.nonzeros(z, length, used, values);
    return SparseVector.of(
        iterate.dictionary.size(), Arrays.copyOf(used, count), Arrays.copyOf(values, count));
  }
}
