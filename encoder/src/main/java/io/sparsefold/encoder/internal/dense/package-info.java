/** What differentiates dense descriptions, and what runs them. */
@NullMarked
package io.sparsefold.encoder.internal.dense;

import org.jspecify.annotations.NullMarked;
