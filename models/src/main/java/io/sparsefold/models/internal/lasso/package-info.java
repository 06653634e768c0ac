/** The active set method, which solves the lasso and matching pursuit for one row at a time. */
@NullMarked
package io.sparsefold.models.internal.lasso;

import org.jspecify.annotations.NullMarked;
