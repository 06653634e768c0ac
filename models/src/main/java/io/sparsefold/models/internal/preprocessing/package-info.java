/** The fitted steps that turn a raw row into the row that is coded, and back. */
@NullMarked
package io.sparsefold.models.internal.preprocessing;

import org.jspecify.annotations.NullMarked;
