/** Nearest neighbours, and the graphs built from them. */
@NullMarked
package io.sparsefold.core.internal.graph;

import org.jspecify.annotations.NullMarked;
