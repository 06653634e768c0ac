/**
 * The cells in plain ND4J operations: the path for CUDA and for double precision, and the check on
 * the fused one.
 */
@NullMarked
package io.sparsefold.encoder.internal.plain;

import org.jspecify.annotations.NullMarked;
