/** Sparse coding that scores every atom a few times, and solves among the best few alone. */
@NullMarked
package io.sparsefold.core.internal.pursuit;

import org.jspecify.annotations.NullMarked;
