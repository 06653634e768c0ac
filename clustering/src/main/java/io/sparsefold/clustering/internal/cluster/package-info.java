/** Clustering of rows and graphs, and its scores against known classes. */
@NullMarked
package io.sparsefold.clustering.internal.cluster;

import org.jspecify.annotations.NullMarked;
