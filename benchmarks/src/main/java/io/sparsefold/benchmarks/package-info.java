/** Sparsefold against its peers, on the same data, weights and cores. */
@NullMarked
package io.sparsefold.benchmarks;

import org.jspecify.annotations.NullMarked;
