/** The papers' experiments, rerun. Each is one class, and one line in {@link Experiments}. */
@NullMarked
package io.sparsefold.workflows.internal.reproduce;

import org.jspecify.annotations.NullMarked;
