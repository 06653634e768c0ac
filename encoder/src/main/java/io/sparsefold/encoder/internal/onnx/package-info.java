/** The ONNX export. */
@NullMarked
package io.sparsefold.encoder.internal.onnx;

import org.jspecify.annotations.NullMarked;
