/**
 * The numeric kernels. Each family is a class of scalar code, and a subclass that overrides it with
 * the Vector API. {@link io.sparsefold.simd.internal.KernelProvider} picks between them.
 *
 * <p>Vectors that C2 fails to keep in registers stay boxed for good, at a third of the speed. So
 * vector code follows three rules:
 *
 * <ul>
 *   <li>Vector code is a method of its own, never a branch beside scalar code. Such a method could
 *       grow hot on the scalar branch, and be compiled before the Vector API's classes are loaded.
 *   <li>A hot reduction passes no vector to or from a helper.
 *   <li>It calls no method on a vector that its loop carries: write {@code x.max(largest)}, not
 *       {@code largest.max(x)}.
 * </ul>
 */
@NullMarked
package io.sparsefold.simd.internal;

import org.jspecify.annotations.NullMarked;
