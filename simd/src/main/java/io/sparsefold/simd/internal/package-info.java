/**
 * Kernels on the Vector API. Only their facades in {@code core} call them, and only when the API is
 * present.
 */
@NullMarked
package io.sparsefold.simd.internal;

import org.jspecify.annotations.NullMarked;
