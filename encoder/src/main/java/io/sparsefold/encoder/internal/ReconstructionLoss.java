package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.nd4j.Nd4jBatch;
import io.sparsefold.encoder.internal.nd4j.Ops;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Objects;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * ‖zM − x‖²: the squared distance from a decoded code to the batch's clean row. M is the weights'
 * {@link NetworkSpec#DECODER}, which learns too.
 */
public final class ReconstructionLoss implements Loss {
  @Override
  public Rows rows(Weights weights, TrainingBatch batch) {
    FusedDecoder decoder = new FusedDecoder(weights);
    DenseMatrix clean = Objects.requireNonNull(batch.clean());
    float[] residual = new float[clean.columns()];
    return new Rows() {
      @Override
      public float add(int row, LayerActivation code, float[] codeGradient) {
        decoder.residual(code, clean.row(row), residual);
        float error = Kernels.dot(residual, residual, residual.length);
        Kernels.scale(2, residual, residual, residual.length);
        decoder.backward(code, residual, codeGradient);
        return error;
      }

      @Override
      public void drainTo(float[] gradient) {
        decoder.drainTo(gradient);
      }
    };
  }

  @Override
  public Value of(
      INDArray codes, Nd4jBatch batch, ParameterBlocks weights, ParameterBlocks gradients) {
    INDArray decoder = weights.get(NetworkSpec.DECODER);
    INDArray residual = Ops.product(codes, decoder, Ops.Transpose.NONE);
    Ops.subtract(residual, Objects.requireNonNull(batch.clean()), residual);
    INDArray error = Ops.dot(residual, residual);
    Ops.scale(residual, 2, residual);
    Ops.addProduct(1, codes, residual, Ops.Transpose.LEFT, gradients.get(NetworkSpec.DECODER));
    return new Value(error, Ops.product(residual, decoder, Ops.Transpose.RIGHT));
  }
}
