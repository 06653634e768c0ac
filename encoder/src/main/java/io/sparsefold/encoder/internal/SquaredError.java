package io.sparsefold.encoder.internal;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.nd4j.Nd4jBatch;
import io.sparsefold.encoder.internal.nd4j.Ops;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.Weights;
import org.nd4j.linalg.api.ndarray.INDArray;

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
  public Value of(
      INDArray codes, Nd4jBatch batch, ParameterBlocks weights, ParameterBlocks gradients) {
    INDArray residual = Ops.subtract(codes, batch.targets(), Ops.like(codes));
    return new Value(Ops.dot(residual, residual), Ops.scale(residual, 2, residual));
  }
}
