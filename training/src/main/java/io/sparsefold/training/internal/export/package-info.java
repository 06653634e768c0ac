/** Writes a trained encoder, with its preprocessing, for other runtimes. */
@NullMarked
package io.sparsefold.training.internal.export;

import org.jspecify.annotations.NullMarked;
