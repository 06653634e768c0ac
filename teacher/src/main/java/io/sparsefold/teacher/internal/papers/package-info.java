/** The convex solvers that exist to be compared with their papers. None is a default. */
@NullMarked
package io.sparsefold.teacher.internal.papers;

import org.jspecify.annotations.NullMarked;
