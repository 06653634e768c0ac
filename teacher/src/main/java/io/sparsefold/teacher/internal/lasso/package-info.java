/** Active-set solvers for one row at a time: the lasso and matching pursuit. */
@NullMarked
package io.sparsefold.teacher.internal.lasso;

import org.jspecify.annotations.NullMarked;
