/** Sparse coding that scores every atom a few times, and solves among the best few alone. */
@NullMarked
package io.sparsefold.models.internal.pursuit;

import org.jspecify.annotations.NullMarked;
