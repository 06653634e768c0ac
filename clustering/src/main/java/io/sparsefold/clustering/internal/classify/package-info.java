/** Classifiers on codes, and the ways to hide labels from them in order to score them. */
@NullMarked
package io.sparsefold.clustering.internal.classify;

import org.jspecify.annotations.NullMarked;
