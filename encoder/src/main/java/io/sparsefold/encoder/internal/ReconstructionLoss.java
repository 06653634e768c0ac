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
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** ‖zM − x‖²: the squared distance from a decoded code to the batch's clean row. */
public final class ReconstructionLoss implements Loss {
  private final @Nullable DenseMatrix fixed;
  private @Nullable INDArray fixedOnDevice;

  private ReconstructionLoss(@Nullable DenseMatrix fixed) {
    this.fixed = fixed;
  }

  /** M is the weights' {@link NetworkSpec#DECODER}, which learns too. */
  public static ReconstructionLoss learned() {
    return new ReconstructionLoss(null);
  }

  /** M is given, with an atom to a row, and stays as it is. */
  public static ReconstructionLoss of(DenseMatrix atoms) {
    return new ReconstructionLoss(atoms);
  }

  @Override
  public Rows rows(Weights weights, TrainingBatch batch) {
    FusedDecoder decoder = fixed != null ? FusedDecoder.of(fixed) : FusedDecoder.learned(weights);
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
    INDArray decoder = fixed != null ? onDevice(fixed, codes) : weights.get(NetworkSpec.DECODER);
    INDArray residual = Ops.product(codes, decoder, Ops.Transpose.NONE);
    Ops.subtract(residual, Objects.requireNonNull(batch.clean()), residual);
    INDArray error = Ops.dot(residual, residual);
    Ops.scale(residual, 2, residual);
    if (fixed == null) {
      Ops.addProduct(1, codes, residual, Ops.Transpose.LEFT, gradients.get(NetworkSpec.DECODER));
    }
    return new Value(error, Ops.product(residual, decoder, Ops.Transpose.RIGHT));
  }

  /** Copies the matrix to the device at the first step, outside any workspace. */
  private INDArray onDevice(DenseMatrix matrix, INDArray like) {
    if (fixedOnDevice == null) {
      fixedOnDevice = Nd4j.createFromArray(matrix.array()).castTo(like.dataType()).detach();
    }
    return fixedOnDevice;
  }
}
