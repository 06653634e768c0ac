/** Tables: the choice of their columns, and those that are text, delimited or LIBSVM. */
@NullMarked
package io.sparsefold.data.internal.tables;

import org.jspecify.annotations.NullMarked;
