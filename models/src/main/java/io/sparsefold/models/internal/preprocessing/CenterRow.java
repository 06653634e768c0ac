package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.models.internal.tensor.Tensor;

/** Subtracts each row's own mean. */
public record CenterRow() implements Step {
  @Override
  public void apply(float[] in, int width, float[] out) {
    float mean = mean(in, width);
    for (int i = 0; i < width; i++) {
      out[i] = in[i] - mean;
    }
  }

  @Override
  public float[] undo(float[] approximation, float[] input) {
    float mean = mean(input, input.length);
    float[] row = new float[input.length];
    for (int i = 0; i < row.length; i++) {
      row[i] = approximation[i] + mean;
    }
    return row;
  }

  @Override
  public Tensor dense(Tensor rows) {
    return rows.minus(rows.mean());
  }

  @Override
  public void applyAs(float[] in, float[] other, float[] out) {
    float mean = mean(other, other.length);
    for (int i = 0; i < in.length; i++) {
      out[i] = in[i] - mean;
    }
  }

  private static float mean(float[] row, int width) {
    double sum = 0;
    for (int i = 0; i < width; i++) {
      sum += row[i];
    }
    return (float) (sum / width);
  }
}
