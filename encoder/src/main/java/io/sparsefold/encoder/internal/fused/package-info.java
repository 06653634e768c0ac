/**
 * The layers' helper for the CPU: backpropagation through the sparse runtime, on core's kernels.
 */
@NullMarked
package io.sparsefold.encoder.internal.fused;

import org.jspecify.annotations.NullMarked;
