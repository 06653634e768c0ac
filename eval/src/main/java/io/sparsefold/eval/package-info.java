/** Measures of a model's codes, and of the clusters that they give. */
@NullMarked
package io.sparsefold.eval;

import org.jspecify.annotations.NullMarked;
