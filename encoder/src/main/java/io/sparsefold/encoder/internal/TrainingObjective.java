package io.sparsefold.encoder.internal;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.nd4j.Nd4jBatch;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.Weights;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** What training minimises, summed over a batch, and its gradient with respect to the weights. */
public interface TrainingObjective {
  /**
   * Adds to gradients that start from zero, and returns the error to report as an array of one
   * value. It must not read from the device or write to it from the heap.
   */
  INDArray gradient(ParameterBlocks weights, Nd4jBatch batch, ParameterBlocks gradients);

  /** The same on the CPU kernels, or null if there is only the ND4J form. */
  default @Nullable Fused fused() {
    return null;
  }

  /** An objective on the heap. Not thread-safe, and its sums do not depend on the threads. */
  @FunctionalInterface
  interface Fused {
    /** Adds to a flat gradient that starts from zero, and returns the error to report. */
    double gradient(
        Weights weights, TrainingBatch batch, float[] gradient, ExecutionContext context);
  }
}
