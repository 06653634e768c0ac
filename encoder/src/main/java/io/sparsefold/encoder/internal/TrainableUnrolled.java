package io.sparsefold.encoder.internal;

import io.sparsefold.encoder.internal.dense.DenseBatch;
import io.sparsefold.encoder.internal.fused.FusedBackward;
import io.sparsefold.encoder.internal.fused.FusedHelper;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;

/** What the kinds that repeat z ← cell(xW, zS) have in common. */
public abstract class TrainableUnrolled implements Trainable {
  // Adam's step sizes, as multiples of the learning rate. They date from the work on USPS.
  private static final double INPUT_STEP = 0.7;
  private static final double RECURRENT_STEP = 0.45;
  private static final double SCALAR_STEP = 70;
  private static final double SCALAR_STEP_BATCH = 512;

  /** The backward pass through the layers on the CPU kernels. */
  protected abstract FusedBackward backward(UnrolledNetwork network, AuxiliaryLoss auxiliary);

  /** Sets the step sizes of the cell's own weights, given the size that suits a scalar. */
  protected abstract void cellStepSizes(Weights sizes, double threshold, double scalar);

  /** A scalar learns from every row, and so can move far faster, the more so in a large batch. */
  @Override
  public final Weights stepSizes(NetworkSpec spec, Scales scales) {
    Weights sizes = Weights.zeros(spec);
    sizes.fill("W", INPUT_STEP / Math.max(1e-20, scales.atomLength()));
    sizes.fill("S", RECURRENT_STEP);
    double scalar = SCALAR_STEP * Math.sqrt(Math.min(1, scales.batch() / SCALAR_STEP_BATCH));
    cellStepSizes(sizes, scales.threshold(), scalar);
    return sizes;
  }

  @Override
  public final boolean tiesWeights() {
    return true;
  }

  @Override
  public final FusedHelper helper(NetworkSpec spec, AuxiliaryLoss auxiliary) {
    return new FusedHelper(spec, network -> backward(network, auxiliary));
  }

  @Override
  public final TrainingObjective objective(NetworkSpec spec, Loss loss, AuxiliaryLoss auxiliary) {
    return new TrainingObjective() {
      @Override
      public Loss.Value dense(DenseWeights weights, DenseBatch batch) {
        return loss.of(
            codes(weights, batch.rows(), batch.neighbors(), auxiliary), batch.targets(), weights);
      }

      @Override
      public Fused fused() {
        FusedHelper helper = helper(spec, auxiliary);
        return (weights, batch, gradient, context) ->
            helper.gradient(weights, batch, loss, gradient, context);
      }
    };
  }
}
