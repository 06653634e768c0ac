package io.sparsefold.encoder.internal.lista;

import io.sparsefold.encoder.internal.TrainableIteration;
import io.sparsefold.models.internal.lista.ListaCell;
import io.sparsefold.models.internal.runtime.Cell;
import io.sparsefold.models.internal.runtime.Weights;

/** Training and export of {@link ListaCell}. */
public final class TrainableLista extends TrainableIteration {

  @Override
  protected void initializeCell(Weights weights, double lipschitz) {
    weights.fill("theta", weights.spec().problem().lambda() / lipschitz);
  }

  @Override
  protected void cellStepSizes(Weights sizes, double threshold, double scalar) {
    sizes.fill("theta", threshold);
  }

  @Override
  protected boolean throughThreshold(
      Cell cell, int atom, float value, float gradient, float[] cellGradient) {
    if (((ListaCell) cell).threshold(atom) > 0) {
      cellGradient[atom] -= Math.copySign(1, value) * gradient;
    }
    return true;
  }
}
