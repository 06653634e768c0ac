package io.sparsefold.encoder.internal;

import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;

/**
 * A loss of a batch's codes, in a dense and a fused form. It may have weights of its own among the
 * network's blocks, such as a decoder.
 */
public interface Loss {
  /** The fused form, for one thread's share of a batch. */
  Rows rows(Weights weights, TrainingBatch batch);

  /** How many consecutive rows share one term of the loss. A batch holds whole groups. */
  default int group() {
    return 1;
  }

  /**
   * The dense description.
   *
   * @param targets those of a {@link DenseBatch}
   */
  Value of(Tensor codes, Tensor targets, DenseWeights weights);

  /** The summed error to report, and the number whose gradient training follows. */
  record Value(Tensor error, Tensor objective) {
    /** An error that is itself minimised. */
    public Value(Tensor error) {
      this(error, error);
    }
  }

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
