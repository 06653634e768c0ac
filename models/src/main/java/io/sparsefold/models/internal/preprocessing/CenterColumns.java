package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.preprocessing.StepKind.Parameters;
import io.sparsefold.models.internal.tensor.Tensor;

/** Subtracts each column's mean. */
public record CenterColumns(float[] means) implements Step {
  @Override
  public Parameters parameters() {
    return Parameters.of(means);
  }

  @Override
  public boolean fits(int width) {
    return means.length == width;
  }

  @Override
  public void apply(float[] in, int width, float[] out) {
    for (int i = 0; i < width; i++) {
      out[i] = in[i] - means[i];
    }
  }

  @Override
  public float[] undo(float[] approximation, float[] input) {
    float[] row = means.clone();
    Kernels.addScaled(1, approximation, row, row.length);
    return row;
  }

  @Override
  public Tensor dense(Tensor rows) {
    return rows.minus(Tensor.of(means));
  }
}
