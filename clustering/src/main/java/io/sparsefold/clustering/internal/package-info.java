/** The coded rows that clustering and classification share. */
@NullMarked
package io.sparsefold.clustering.internal;

import org.jspecify.annotations.NullMarked;
