/** Clustering of rows and graphs, and its scores against known classes. */
@NullMarked
package io.sparsefold.eval.internal.clustering;

import org.jspecify.annotations.NullMarked;
