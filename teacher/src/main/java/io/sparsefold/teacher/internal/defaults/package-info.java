/** Chooses, from the rows and the job, each setting that the user left out. */
@NullMarked
package io.sparsefold.teacher.internal.defaults;

import org.jspecify.annotations.NullMarked;
