package io.sparsefold.encoder.internal.nd4j;

import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** The layers of one kind of network, for one batch. */
public interface Nd4jCell {
  /** The codes for xW. It keeps what {@link #backward} needs. */
  INDArray forward(INDArray drive);

  /** Adds to the gradients of all weights but W, and returns the gradient of xW. */
  INDArray backward(INDArray codeGradient, ParameterBlocks gradients);

  /** What a threshold is compared with: the absolute value, or for non-negative codes the value. */
  static INDArray magnitude(INDArray values, boolean nonNegative) {
    return nonNegative ? positivePart(values) : Transforms.abs(values, true);
  }

  /** The values above zero, and zero elsewhere. */
  static INDArray positivePart(INDArray values) {
    return Transforms.relu(values, true);
  }

  /** One where a value is above zero, and zero elsewhere. */
  static INDArray isPositive(INDArray values) {
    return Transforms.sign(positivePart(values), false);
  }
}
