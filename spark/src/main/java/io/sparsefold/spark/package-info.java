/** Dictionary learning and encoding on Apache Spark: an ML estimator, its model, and a job. */
@NullMarked
package io.sparsefold.spark;

import org.jspecify.annotations.NullMarked;
