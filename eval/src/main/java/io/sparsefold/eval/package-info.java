/** Measures of a model's codes beside the solvers', and their report. */
@NullMarked
package io.sparsefold.eval;

import org.jspecify.annotations.NullMarked;
