/** Formats that hold one record for each row: delimited text, LIBSVM and Parquet. */
@NullMarked
package io.sparsefold.data.internal.tables;

import org.jspecify.annotations.NullMarked;
