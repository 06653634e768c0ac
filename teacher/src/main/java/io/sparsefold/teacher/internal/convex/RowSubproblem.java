package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.Kernels;
import java.util.Arrays;

/** One thread's cursor over a {@link SolverState}: one row's problem, with its neighbours fixed. */
public final class RowSubproblem {
  /** The ridge from which the neighbours can outweigh a row's own scale. */
  private static final float HUB_RIDGE = 10;

  public final SolverState state;
  public final Proximal proximal;

  /** The length of every array here. */
  public final int length;

  /** Minus the gradient of the smooth part, as of the last {@link #measure}. */
  public final float[] negGradient;

  public int index;
  public float ridge;

  /** z. */
  public float[] code;

  /** zDDᵀ. */
  public float[] fitted;

  /** xDᵀ + b. */
  public float[] linear;

  /** The atoms and the values that {@link #list} last found. */
  public final int[] used;

  public final float[] values;
  private final float[] gathered;

  RowSubproblem(SolverState state) {
    this.state = state;
    proximal = state.proximal;
    length = state.dictionary.stride();
    negGradient = newVector();
    gathered = newVector();
    values = newVector();
    used = new int[length];
    code = state.codes[0];
    fitted = state.fitted[0];
    linear = state.targets[0];
  }

  public float[] newVector() {
    return new float[length];
  }

  /** Turns to a row, and reads its neighbours' codes as they are now. */
  void moveTo(int row) {
    index = row;
    ridge = state.ridge[row];
    code = state.codes[row];
    fitted = state.fitted[row];
    linear = state.targets[row];
    Graph graph = state.graph;
    if (graph != null) {
      float gamma = (float) state.task.problem().gamma();
      for (int e = 0; e < graph.neighbors()[row].length; e++) {
        float[] neighbor = state.codes[graph.neighbors()[row][e]];
        Proximal.mix(gamma * graph.weights()[row][e], neighbor, 1, linear, gathered);
        linear = gathered;
      }
    }
  }

  /** What violations are relative to. At a hub, rounding grows with the neighbours' sum. */
  float scale() {
    float own = state.scales[index];
    return state.graph == null || ridge < HUB_RIDGE
        ? own
        : Math.max(own, Kernels.largestMagnitude(linear, length) / HUB_RIDGE);
  }

  /**
   * Updates the negative gradient, and returns the largest violation of an optimality condition.
   */
  public float measure() {
    return proximal.measure(linear, fitted, ridge, code, negGradient);
  }

  /** Measures the row, notes its relative residual in the state, and returns its violation. */
  public float assess() {
    float violation = measure();
    state.residuals[index] = violation / scale();
    return violation;
  }

  /** Lists a code's nonzeros, and returns their number. */
  public int list(float[] z) {
    return Kernels.nonzeros(z, length, used, values);
  }

  /** Brings everything up to date with a changed code, and returns its violation. */
  public float refit() {
    fit(code, fitted);
    return measure();
  }

  /** Sets out to zDDᵀ, and returns the number of nonzeros in z. */
  int fit(float[] z, float[] out) {
    int count = list(z);
    state.dictionary.gram().combine(used, values, count, out);
    return count;
  }

  public float dot(float[] one, float[] other) {
    return Kernels.dot(one, other, length);
  }

  public void copy(float[] from, float[] into) {
    System.arraycopy(from, 0, into, 0, length);
  }

  SparseVector sparse(float[] z) {
    int count = list(z);
    return SparseVector.of(
        state.dictionary.size(), Arrays.copyOf(used, count), Arrays.copyOf(values, count));
  }
}
