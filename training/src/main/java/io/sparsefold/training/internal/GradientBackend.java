package io.sparsefold.training.internal;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.nd4j.Nd4jBatch;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.training.Device;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Chooses where an objective's gradient is computed. */
final class GradientBackend {
  private GradientBackend() {}

  /** On the CPU, the fused form if there is one; otherwise ND4J's. */
  static TrainingObjective.Fused on(
      Device device, NetworkSpec spec, TrainingObjective objective, ExecutionContext context) {
    boolean gpu = device != Device.CPU && CudaProbe.hasGpu();
    if (device == Device.AUTO && !gpu) {
      context.listener().notice("training on the CPU, since " + CudaProbe.whyNoGpu());
    }
    TrainingObjective.Fused fused = gpu ? null : objective.fused();
    return fused != null ? fused : nd4j(spec, objective);
  }

  static TrainingObjective.Fused nd4j(NetworkSpec spec, TrainingObjective objective) {
    return (weights, batch, gradient, context) -> {
      INDArray sums = Nd4j.createFromArray(gradient);
      INDArray error =
          objective.gradient(
              ParameterBlocks.of(spec, Nd4j.createFromArray(weights.values())),
              Nd4jBatch.of(spec, batch),
              ParameterBlocks.of(spec, sums));
      System.arraycopy(Dl4jNetworks.values(sums), 0, gradient, 0, gradient.length);
      return error.getDouble(0);
    };
  }
}
