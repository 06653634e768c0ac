package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.encoder.internal.fused.FusedHelper;
import io.sparsefold.models.internal.runtime.Layout;
import io.sparsefold.models.internal.runtime.Links;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.training.Device;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.factory.Nd4j;

/** Backpropagation of a batch's squared error, on some device. */
@FunctionalInterface
interface Gradients {
  /** Sets a flat array to the gradient of the summed squared error, and returns that sum. */
  double squaredError(
      Weights weights,
      DenseMatrix rows,
      @Nullable Links links,
      SparseMatrix targets,
      float[] gradient,
      Run run);

  /** On the CPU, the layer's fused helper; on a GPU, the whole Deeplearning4j network. */
  static Gradients on(Device device, Layout layout, Run run) {
    boolean gpu = device != Device.CPU && hasCudaBackend() && !Nd4j.getEnvironment().isCPU();
    if (device == Device.CUDA && !gpu) {
      throw new InputException(
          "--device cuda needs a GPU, but " + whyNoGpu() + ": use --device cpu");
    }
    if (device == Device.AUTO && !gpu) {
      run.listener().notice("training on the CPU, since " + whyNoGpu());
    }
    return gpu ? new NetworkGradients(layout) : new FusedHelper(layout)::squaredError;
  }

  private static String whyNoGpu() {
    return hasCudaBackend()
        ? "CUDA 11.6 found no GPU"
        : "this build has no CUDA backend (SPARSEFOLD_CUDA=1 adds it)";
  }

  /** Asked first, since starting ND4J takes seconds. */
  private static boolean hasCudaBackend() {
    String backend = "org/nd4j/linalg/jcublas/JCublasBackend.class";
    return Gradients.class.getClassLoader().getResource(backend) != null;
  }
}
