package io.sparsefold.encoder.internal;

import io.sparsefold.encoder.internal.nd4j.Nd4jBatch;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.Weights;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A loss of a batch's codes, written once for each backend. It may have weights of its own among
 * the network's blocks, such as a decoder, and adds to their gradients itself.
 */
public interface Loss {
  /** The fused form, for one thread's share of a batch. */
  Rows rows(Weights weights, TrainingBatch batch);

  /** How many consecutive rows share one term of the loss. A batch holds whole groups. */
  default int group() {
    return 1;
  }

  /** The ND4J form. It must not read from the device or write to it from the heap. */
  Value of(INDArray codes, Nd4jBatch batch, ParameterBlocks weights, ParameterBlocks gradients);

  /** The summed error, as an array of one value, and the loss's gradient for each code. */
  record Value(INDArray error, INDArray codeGradient) {}

  /** Takes rows one at a time, while their activations are in the cache. */
  interface Rows {
    /** Sees each code of a {@link #group} of several rows, before any of them is added. */
    default void observe(int row, LayerActivation code) {}

    /** Overwrites a dense row with the gradient of a row's code, and returns the row's error. */
    float add(int row, LayerActivation code, float[] codeGradient);

    /** Adds to the gradient of the loss's own weights. Shares are drained in order. */
    default void drainTo(float[] gradient) {}
  }
}
