package io.sparsefold.encoder.internal.nd4j;

import org.nd4j.linalg.api.ndarray.INDArray;

/** The layers of one kind of network, for one batch. */
public interface Nd4jCell {
  /** The codes for xW. It keeps what {@link #backward} needs. */
  INDArray forward(INDArray drive);

  /**
   * Sets the gradients of all weights but W, which are zero before, and returns the gradient of xW.
   */
  INDArray backward(INDArray codeGradient, ParameterBlocks gradients);
}
