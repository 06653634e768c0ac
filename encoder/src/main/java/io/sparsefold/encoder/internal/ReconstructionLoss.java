package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Objects;

/**
 * ‖zM − x‖²: the squared distance from a decoded code to the batch's clean row. M is the weights'
 * {@link NetworkSpec#DECODER}, which learns too.
 */
public final class ReconstructionLoss implements Loss {
  @Override
  public Rows rows(Weights weights, TrainingBatch batch) {

    DenseMatrix clean = Objects.requireNonNull(batch.clean());
    float[] residual = new float[clean.columns()];
    return new FusedDecoder(weights) {
      @Override
      public float add(int row, LayerActivation code, float[] codeGradient) {
        residual(code, clean.row(row), residual);
        float error = Kernels.dot(residual, residual, residual.length);
        Kernels.scale(2, residual, residual, residual.length);
        backward(code, residual, codeGradient);
        return error;
      }
    };
  }

  @Override
  public Value of(Tensor codes, Tensor targets, DenseWeights weights) {
    Tensor residual = codes.product(weights.get(NetworkSpec.DECODER)).minus(targets);
    return new Value(residual.dot(residual));
  }
}
