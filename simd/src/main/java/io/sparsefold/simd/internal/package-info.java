/**
 * The numeric kernels. Each family is a class of scalar code, and a subclass that overrides it with
 * the Vector API. {@link io.sparsefold.simd.internal.KernelProvider} picks between them.
 */
@NullMarked
package io.sparsefold.simd.internal;

import org.jspecify.annotations.NullMarked;
