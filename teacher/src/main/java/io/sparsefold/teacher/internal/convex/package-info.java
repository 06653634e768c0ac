/** Solvers for the convex coding problems, lasso and GraphSC. */
@NullMarked
package io.sparsefold.teacher.internal.convex;

import org.jspecify.annotations.NullMarked;
