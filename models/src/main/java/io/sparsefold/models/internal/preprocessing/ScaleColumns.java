package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.core.SparseVector;
import io.sparsefold.models.internal.preprocessing.StepKind.Parameters;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.stream.IntStream;

/** Multiplies each column by a factor above zero. */
public record ScaleColumns(float[] factors) implements Step.SparsityPreserving {
  @Override
  public Parameters parameters() {
    return Parameters.of(factors);
  }

  @Override
  public boolean fits(int width) {
    return factors.length == width;
  }

  @Override
  public void apply(float[] in, int width, float[] out) {
    for (int i = 0; i < width; i++) {
      out[i] = in[i] * factors[i];
    }
  }

  @Override
  public SparseVector apply(SparseVector row) {
    float[] values = row.values().clone();
    for (int i = 0; i < values.length; i++) {
      values[i] *= factors[row.indices()[i]];
    }
    return SparseVector.of(row.size(), row.indices(), values);
  }

  @Override
  public float[] undo(float[] approximation, float[] input) {
    float[] row = new float[input.length];
    IntStream.range(0, row.length).forEach(i -> row[i] = approximation[i] / factors[i]);
    return row;
  }

  @Override
  public Tensor dense(Tensor rows) {
    return rows.times(Tensor.of(factors));
  }
}
