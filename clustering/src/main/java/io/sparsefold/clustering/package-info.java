/** The ways to cluster and classify, and the scores of a clustering. */
@NullMarked
package io.sparsefold.clustering;

import org.jspecify.annotations.NullMarked;
