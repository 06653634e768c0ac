package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.encoder.internal.fused.FusedBackward;
import io.sparsefold.models.internal.runtime.Cell;
import io.sparsefold.models.internal.runtime.ForwardTrace;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;

/** The papers' kinds, z ← activation(xW + zS), which start as their solvers' own iteration. */
public abstract class TrainableIteration extends TrainableUnrolled {
  /** Sets the cell's own weights to those of a solver's step of 1/L. */
  protected abstract void initializeCell(Weights weights, double lipschitz);

  /** Adds to the gradient of the cell's weights, and returns whether the value passed through. */
  protected abstract boolean throughThreshold(
      Cell cell, int atom, float value, float gradient, float[] cellGradient);

  @Override
  protected final FusedBackward backward(UnrolledNetwork unrolled, AuxiliaryLoss auxiliary) {
    return new FusedBackward(unrolled) {
      @Override
      public void back(int layer, float[] drive, ForwardTrace trace) {
        LayerActivation activation = trace.activation(layer);
        Arrays.fill(valueGradient, 0);
        for (int i = 0; i < activation.count; i++) {
          int atom = activation.atoms[i];
          float gradient = codeGradients[layer][i];
          if (throughThreshold(
              network.cell(), atom, activation.preActivation[atom], gradient, cellGradient)) {
            valueGradient[atom] = gradient;
            driveGradient[atom] += gradient;
          }
        }
        throughFeedback(1, layer - 1, trace);
      }
    };
  }

  @Override
  public final InputTransform.Kind inputs() {
    return InputTransform.Kind.REDUCED;
  }

  @Override
  public final Initialization initialize(
      NetworkSpec spec, InputTransform inputs, DenseMatrix rows, double unit) {
    Weights weights = Weights.zeros(spec);
    double lipschitz = Math.max(Float.MIN_NORMAL, 1.01 * inputs.dictionary().largestEigenvalue());
    gradientStep(weights, inputs, lipschitz);
    initializeCell(weights, lipschitz);
    return new Initialization(weights, 1);
  }

  /** W = Dᵀ/L and S = I − G/L, so that a layer is one step of the iterative solver. */
  private static void gradientStep(Weights weights, InputTransform inputs, double lipschitz) {
    int atoms = weights.spec().atoms();
    PackedMatrix gram = inputs.dictionary().gram();
    float[][] step = new float[atoms][atoms];
    float[][] recurrent = new float[atoms][atoms];
    for (int i = 0; i < atoms; i++) {
      step[i][i] = (float) (1 / lipschitz);
      for (int j = 0; j < atoms; j++) {
        recurrent[i][j] = (float) ((i == j ? 1 : 0) - gram.get(i, j) / lipschitz);
      }
    }
    weights.set("W", inputs.weightsFor(DenseMatrix.of(step)));
    weights.set("S", DenseMatrix.of(recurrent));
  }
}
