/** How unusual rows are, one by one and as a whole. */
@NullMarked
package io.sparsefold.models.internal.scores;

import org.jspecify.annotations.NullMarked;
