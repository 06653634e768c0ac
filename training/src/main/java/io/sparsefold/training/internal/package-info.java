/** The training loop, its rows and its checkpoints. */
@NullMarked
package io.sparsefold.training.internal;

import org.jspecify.annotations.NullMarked;
