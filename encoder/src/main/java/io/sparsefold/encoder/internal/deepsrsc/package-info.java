/** Deep-SRSC's initial weights, gradients and ONNX graph. */
@NullMarked
package io.sparsefold.encoder.internal.deepsrsc;

import org.jspecify.annotations.NullMarked;
