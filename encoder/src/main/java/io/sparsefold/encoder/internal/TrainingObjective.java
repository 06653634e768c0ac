package io.sparsefold.encoder.internal;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.dense.DenseBatch;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.Weights;

/** What training minimises, summed over a batch, and its gradient with respect to the weights. */
public interface TrainingObjective {

  /** The dense description. */
  Loss.Value dense(DenseWeights weights, DenseBatch batch);

  /** The same on the CPU kernels. */
  Fused fused();

  /** An objective on the heap. Not thread-safe, and its sums do not depend on the threads. */
  @FunctionalInterface
  interface Fused {
    /** Adds to a flat gradient that starts from zero, and returns the error to report. */
    double gradient(
        Weights weights, TrainingBatch batch, float[] gradient, ExecutionContext context);
  }
}
