/** Chooses each setting that the user left out, and fits the preprocessing to training rows. */
@NullMarked
package io.sparsefold.teacher.internal.preparation;

import org.jspecify.annotations.NullMarked;
