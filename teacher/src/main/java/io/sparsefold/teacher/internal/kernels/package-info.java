/** The kernels that only the exact solvers use. */
@NullMarked
package io.sparsefold.teacher.internal.kernels;

import org.jspecify.annotations.NullMarked;
