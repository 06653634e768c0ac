/** What the other modules call of the numeric kernels, whether scalar or vector. */
@NullMarked
package io.sparsefold.core.internal.kernels;

import org.jspecify.annotations.NullMarked;
