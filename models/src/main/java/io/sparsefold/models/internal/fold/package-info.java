/** The fold cell's forward pass. */
@NullMarked
package io.sparsefold.models.internal.fold;

import org.jspecify.annotations.NullMarked;
