package io.sparsefold.encoder.internal;

import io.sparsefold.encoder.internal.dense.DenseBatch;
import io.sparsefold.encoder.internal.fused.FusedHelper;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import org.jspecify.annotations.Nullable;

/** A loss of the codes, backpropagated through the network that made them. */
record CodeObjective(NetworkSpec spec, Loss loss, AuxiliaryLoss auxiliary)
    implements TrainingObjective {

  @Override
  public Loss.Value dense(DenseWeights weights, DenseBatch batch) {
    return loss.of(
        Trainable.of(spec.kind()).codes(weights, batch.rows(), batch.neighbors(), auxiliary),
        batch.targets(),
        weights);
  }

  @Override
  public @Nullable Fused fused() {
    FusedHelper helper = Trainable.of(spec.kind()).helper(spec, auxiliary);
    return helper == null
        ? null
        : (weights, batch, gradient, context) ->
            helper.gradient(weights, batch, loss, gradient, context);
  }
}
