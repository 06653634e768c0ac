/** Coding tasks, and the table of their solvers. Not part of the public API. */
@NullMarked
package io.sparsefold.teacher.internal;

import org.jspecify.annotations.NullMarked;
