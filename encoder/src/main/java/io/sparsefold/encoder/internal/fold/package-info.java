/** Fold's initial weights, gradients and ONNX graph. */
@NullMarked
package io.sparsefold.encoder.internal.fold;

import org.jspecify.annotations.NullMarked;
