/** The tensors in which cells, preprocessing steps and losses have their dense descriptions. */
@NullMarked
package io.sparsefold.models.internal.tensor;

import org.jspecify.annotations.NullMarked;
