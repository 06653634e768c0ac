package io.sparsefold.encoder.internal.deepsrsc;

import io.sparsefold.encoder.DeepSrscLayer;
import io.sparsefold.encoder.UnrolledLayer;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.TrainableIteration;
import io.sparsefold.encoder.internal.fused.FusedBackward;
import io.sparsefold.encoder.internal.fused.IterationBackward;
import io.sparsefold.models.internal.deepsrsc.DeepSrscCell;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;

/** Training and export of {@link DeepSrscCell}. */
public final class TrainableDeepSrsc extends TrainableIteration {
  @Override
  public UnrolledLayer layer(NetworkSpec spec) {
    DeepSrscLayer layer = new DeepSrscLayer();
    layer.setLambda(spec.problem().lambda());
    layer.setGamma(spec.problem().gamma());
    return layer;
  }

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
  protected FusedBackward backward(UnrolledNetwork network, AuxiliaryLoss auxiliary) {
    return new IterationBackward(network) {
      @Override
      protected boolean throughThreshold(int atom, float value, float gradient) {
        DeepSrscCell cell = (DeepSrscCell) network.cell();
        boolean passed = cell.passes(value);
        if (passed) {
          cellGradient[0] += Math.copySign(cell.threshold(), value) * gradient;
        }
        return passed;
      }
    };
  }
}
