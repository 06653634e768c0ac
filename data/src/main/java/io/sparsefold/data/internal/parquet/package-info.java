/**
 * Parquet without Hadoop: Apache Parquet decodes the values, and this package fetches its pages.
 */
@NullMarked
package io.sparsefold.data.internal.parquet;

import org.jspecify.annotations.NullMarked;
