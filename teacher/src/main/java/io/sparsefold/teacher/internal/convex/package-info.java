/** Solvers for the convex coding problems, lasso and GraphSC, and the weights of their graphs. */
@NullMarked
package io.sparsefold.teacher.internal.convex;

import org.jspecify.annotations.NullMarked;
