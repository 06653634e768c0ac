/** Fits the preprocessing steps to training rows. */
@NullMarked
package io.sparsefold.teacher.internal.preparation;

import org.jspecify.annotations.NullMarked;
