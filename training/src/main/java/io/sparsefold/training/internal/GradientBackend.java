package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.fused.FusedHelper;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.training.Device;
import org.jspecify.annotations.Nullable;

/** Backpropagation of a batch's squared error, on some device. */
@FunctionalInterface
interface GradientBackend {
  /**
   * Sets a flat array to the gradient of the summed squared error and fold's penalty, and returns
   * that error.
   */
  double squaredError(
      Weights weights,
      DenseMatrix rows,
      @Nullable NeighborCodes links,
      SparseMatrix targets,
      float[] gradient,
      ExecutionContext context);

  /** On the CPU, the layer's fused helper; on a GPU, the whole Deeplearning4j network. */
  static GradientBackend on(
      Device device, NetworkSpec spec, AuxiliaryLoss penalties, ExecutionContext context) {
    boolean gpu = device != Device.CPU && CudaProbe.hasGpu();
    if (device == Device.AUTO && !gpu) {
      context.listener().notice("training on the CPU, since " + CudaProbe.whyNoGpu());
    }
    return gpu
        ? new Dl4jGradientBackend(spec, penalties)
        : new FusedHelper(spec, penalties)::squaredError;
  }
}
