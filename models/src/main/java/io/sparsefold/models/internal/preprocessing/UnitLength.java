package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.internal.tensor.Tensor;

/** Scales each row to length 1. A zero row stays zero. */
public record UnitLength() implements Step.SparsityPreserving {
  /** The rows, each scaled so. */
  public static Matrix of(Matrix rows, ExecutionContext context) {
    return Preprocessing.none(rows.columns()).then(new UnitLength()).apply(rows, context);
  }

  /** A copy of a row, scaled so. */
  public static float[] of(float[] row) {
    float[] unit = new float[row.length];
    new UnitLength().apply(row, row.length, unit);
    return unit;
  }

  @Override
  public float[] invert(float[] approximation, int inputWidth) {
    return approximation;
  }

  @Override
  public void apply(float[] in, int width, float[] out) {
    float energy = Kernels.dot(in, in, width);
    if (energy > 1e-30 && energy < 1e30) {
      Kernels.scale((float) (1 / Math.sqrt(energy)), in, out, width);
      return;
    }
    double length = length(in, width); // The squares have left the range of float.
    for (int i = 0; i < width; i++) {
      out[i] = length == 0 ? 0 : (float) (in[i] / length);
    }
  }

  @Override
  public SparseVector apply(SparseVector row) {
    float[] values = new float[row.nonzeros()];
    apply(row.values(), values.length, values);
    return SparseVector.of(row.size(), row.indices(), values);
  }

  @Override
  public float[] undo(float[] approximation, float[] input) {
    float[] row = new float[input.length];
    Kernels.scale((float) length(input, input.length), approximation, row, row.length);
    return row;
  }

  @Override
  public Tensor dense(Tensor rows) {
    Tensor length = rows.length();
    // A zero row gets a huge divisor, and so has no gradient.
    return rows.over(length.max(Tensor.of(1).minus(length.positive()).times(Float.MAX_VALUE)));
  }

  @Override
  public void applyAs(float[] in, float[] other, float[] out) {
    double length = length(other, other.length);
    for (int i = 0; i < in.length; i++) {
      out[i] = length == 0 ? 0 : (float) (in[i] / length);
    }
  }

  private static double length(float[] row, int width) {
    return Math.sqrt(RowOps.energy(row, width));
  }
}
