package io.sparsefold.encoder.internal.nd4j;

import java.util.function.Supplier;
import org.nd4j.linalg.api.ndarray.INDArray;

/** One batch after its forward pass in ND4J operations, with all that the backward pass needs. */
public interface Nd4jPass {
  /** The last layer's codes. */
  INDArray codes();

  /** Adds to the weights' gradients. The result computes the rows' gradient, if that is wanted. */
  Supplier<INDArray> backward(INDArray codeGradient, ParameterBlocks gradients);
}
