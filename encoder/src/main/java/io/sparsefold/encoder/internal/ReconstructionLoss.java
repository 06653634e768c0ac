package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Arrays;
import java.util.Objects;

/**
 * ‖zM − x‖²: the squared distance from a decoded code to the batch's clean row. M is the weights'
 * {@link NetworkSpec#DECODER}, which learns too.
 */
public final class ReconstructionLoss implements Loss {
  @Override
  public Rows rows(Weights weights, TrainingBatch batch) {
    return new Decoder(weights, batch);
  }

  @Override
  public Value of(Tensor codes, Tensor targets, DenseWeights weights) {
    return new SquaredError().of(codes.product(weights.get(NetworkSpec.DECODER)), targets, weights);
  }

  /** A sparse code times M, and its backward pass, for one thread's share of a batch. */
  static class Decoder implements Rows {
    /** The gradient of the present decoded row. */
    final float[] rowGradient;

    private final DenseMatrix clean;
    private final float[][] atoms;

    /** The gradient of M, row by row. */
    private final float[] sums;

    private final int offset;

    Decoder(Weights weights, TrainingBatch batch) {
      NetworkSpec.Block block = weights.spec().block(NetworkSpec.DECODER);
      this.rowGradient = new float[block.columns()];
      this.clean = Objects.requireNonNull(batch.clean());
      this.atoms = weights.matrix(block.name()).array();
      this.sums = new float[block.size()];
      this.offset = block.offset();
    }

    /** Sets out to the decoded row less the clean one. */
    void residual(int row, LayerActivation code, float[] out) {
      Kernels.scale(-1, clean.row(row), out, out.length);
      for (int i = 0; i < code.count; i++) {
        Kernels.addScaled(code.values[i], atoms[code.atoms[i]], out, out.length);
      }
    }

    /** Sets the {@link #rowGradient}, and returns the row's error. */
    float measure(int row, LayerActivation code) {
      residual(row, code, rowGradient);
      Kernels.scale(2, rowGradient, rowGradient, rowGradient.length);
      return Kernels.dot(rowGradient, rowGradient, rowGradient.length) / 4;
    }

    @Override
    public float add(int row, LayerActivation code, float[] codeGradient) {
      float error = measure(row, code);
      int width = rowGradient.length;
      Arrays.fill(codeGradient, 0);
      for (int i = 0; i < code.count; i++) {
        int atom = code.atoms[i];
        codeGradient[atom] = Kernels.dot(atoms[atom], rowGradient, width);
        Kernels.addScaled(code.values[i], rowGradient, 0, sums, atom * width, width);
      }
      return error;
    }

    @Override
    public void drainTo(float[] gradient) {
      Kernels.addScaled(1, sums, 0, gradient, offset, sums.length);
    }
  }
}
