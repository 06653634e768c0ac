/** Parquet, through Apache Parquet's own reader and writer, without a Hadoop runtime. */
@NullMarked
package io.sparsefold.data.internal.parquet;

import org.jspecify.annotations.NullMarked;
