package io.sparsefold.encoder.internal;

import io.sparsefold.encoder.internal.fused.FusedHelper;
import io.sparsefold.encoder.internal.nd4j.Nd4jBatch;
import io.sparsefold.encoder.internal.nd4j.Nd4jPass;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** A loss of the codes, backpropagated through the network that made them. */
record CodeObjective(NetworkSpec spec, Loss loss, AuxiliaryLoss auxiliary)
    implements TrainingObjective {
  @Override
  public INDArray gradient(ParameterBlocks weights, Nd4jBatch batch, ParameterBlocks gradients) {
    Nd4jPass pass =
        Trainable.of(spec.kind())
            .forward(spec, weights, batch.rows(), batch.neighbors(), auxiliary);
    Loss.Value value = loss.of(pass.codes(), batch, weights, gradients);
    pass.backward(value.codeGradient(), gradients);
    return value.error();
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
