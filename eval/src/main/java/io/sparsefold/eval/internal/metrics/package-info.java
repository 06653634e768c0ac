/** How close an encoder comes to the true codes, and how fast, beside the solvers. */
@NullMarked
package io.sparsefold.eval.internal.metrics;

import org.jspecify.annotations.NullMarked;
