/** The shortlist encoder at inference. */
@NullMarked
package io.sparsefold.models.internal.shortlist;

import org.jspecify.annotations.NullMarked;
