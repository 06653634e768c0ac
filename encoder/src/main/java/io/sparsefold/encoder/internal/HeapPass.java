package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.models.internal.runtime.Weights;

/** A layer's passes by the inference code. Its input is rows and then any second input. */
public interface HeapPass {
  /** The codes. */
  float[][] activate(Weights weights, DenseMatrix input);

  /** Adds the weights' gradient to a flat array, and returns the gradient of the input. */
  float[][] backprop(
      Weights weights, DenseMatrix input, DenseMatrix codeGradient, float[] gradient);
}
