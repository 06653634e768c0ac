package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.encoder.internal.Penalties;
import io.sparsefold.encoder.internal.fused.FusedHelper;
import io.sparsefold.models.internal.runtime.Layout;
import io.sparsefold.models.internal.runtime.Links;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.training.Device;
import org.jspecify.annotations.Nullable;

/** Backpropagation of a batch's squared error, on some device. */
@FunctionalInterface
interface Gradients {
  /**
   * Sets a flat array to the gradient of the summed squared error and fold's penalty, and returns
   * that error.
   */
  double squaredError(
      Weights weights,
      DenseMatrix rows,
      @Nullable Links links,
      SparseMatrix targets,
      float[] gradient,
      Run run);

  /** On the CPU, the layer's fused helper; on a GPU, the whole Deeplearning4j network. */
  static Gradients on(Device device, Layout layout, Penalties penalties, Run run) {
    boolean gpu = device != Device.CPU && Backend.hasGpu();
    if (device == Device.AUTO && !gpu) {
      run.listener().notice("training on the CPU, since " + Backend.whyNoGpu());
    }
    return gpu
        ? new NetworkGradients(layout, penalties)
        : new FusedHelper(layout, penalties)::squaredError;
  }
}
