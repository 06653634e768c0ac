package io.sparsefold.encoder.internal.deepsrsc;

import io.sparsefold.encoder.internal.TrainableIteration;
import io.sparsefold.models.internal.deepsrsc.DeepSrscCell;
import io.sparsefold.models.internal.runtime.Cell;
import io.sparsefold.models.internal.runtime.Weights;

/** Training and export of {@link DeepSrscCell}. */
public final class TrainableDeepSrsc extends TrainableIteration {

  @Override
  protected void initializeCell(Weights weights, double lipschitz) {
    weights.fill("logL", Math.log(lipschitz));
  }

  @Override
  protected void cellStepSizes(Weights sizes, double threshold, double scalar) {
    sizes.fill("logL", scalar);
  }

  /** The threshold is λ/L, and an ε depends on nothing. */
  @Override
  protected boolean throughThreshold(
      Cell cell, int atom, float value, float gradient, float[] cellGradient) {
    boolean passed = ((DeepSrscCell) cell).passes(value);
    if (passed) {
      cellGradient[0] += Math.copySign(((DeepSrscCell) cell).threshold(), value) * gradient;
    }
    return passed;
  }
}
