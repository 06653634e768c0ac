/** Ways to fit the atoms to fixed codes. */
@NullMarked
package io.sparsefold.teacher.internal.updates;

import org.jspecify.annotations.NullMarked;
