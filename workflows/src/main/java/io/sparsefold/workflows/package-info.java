/**
 * Whole jobs: teaching and training in one call, encoding files, clustering, classifying and racing
 * solvers.
 */
@NullMarked
package io.sparsefold.workflows;

import org.jspecify.annotations.NullMarked;
