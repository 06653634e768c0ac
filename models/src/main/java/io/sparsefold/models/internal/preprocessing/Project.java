package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.preprocessing.StepKind.Parameters;
import io.sparsefold.models.internal.tensor.Tensor;

/** Projects onto orthonormal components, one to a row. */
public record Project(DenseMatrix components) implements Step {
  @Override
  public Parameters parameters() {
    return Parameters.of(components.array());
  }

  @Override
  public boolean fits(int width) {
    return components.columns() == width && components.rows() <= width;
  }

  @Override
  public int outputWidth(int width) {
    return components.rows();
  }

  @Override
  public void apply(float[] in, int width, float[] out) {
    for (int c = 0; c < components.rows(); c++) {
      out[c] = Kernels.dot(in, components.row(c), width);
    }
  }

  @Override
  public float[] undo(float[] approximation, float[] input) {
    float[] row = new float[input.length];
    for (int c = 0; c < components.rows(); c++) {
      Kernels.addScaled(approximation[c], components.row(c), row, row.length);
    }
    return row;
  }

  @Override
  public Tensor dense(Tensor rows) {
    return rows.timesTransposed(Tensor.of(components.array()));
  }
}
