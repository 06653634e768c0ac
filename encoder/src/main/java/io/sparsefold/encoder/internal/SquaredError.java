package io.sparsefold.encoder.internal;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;

/** The squared distance to the true codes. */
public final class SquaredError implements Loss {
  @Override
  public Rows rows(Weights weights, TrainingBatch batch) {
    return (row, code, gradient) -> {
      batch.targets().copyRow(row, gradient);
      code.addTo(-1, gradient);
      float error = Kernels.dot(gradient, gradient, gradient.length);
      Kernels.scale(-2, gradient, gradient, gradient.length);
      return error;
    };
  }

  @Override
  public Value of(Tensor codes, Tensor targets, DenseWeights weights) {
    Tensor residual = codes.minus(targets);
    return new Value(residual.dot(residual));
  }
}
