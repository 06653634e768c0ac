/**
 * Plain facades of the numeric kernels. Each uses the Vector API when it is present, and scalar
 * code otherwise.
 */
@NullMarked
package io.sparsefold.core.internal.kernels;

import org.jspecify.annotations.NullMarked;
