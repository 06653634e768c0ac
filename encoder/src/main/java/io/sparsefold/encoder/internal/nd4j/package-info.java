/**
 * The cells in plain ND4J operations: the path for CUDA and for double precision, and the check on
 * the fused one.
 */
@NullMarked
package io.sparsefold.encoder.internal.nd4j;

import org.jspecify.annotations.NullMarked;
