/** LISTA's initial weights, gradients and ONNX graph. */
@NullMarked
package io.sparsefold.encoder.internal.lista;

import org.jspecify.annotations.NullMarked;
