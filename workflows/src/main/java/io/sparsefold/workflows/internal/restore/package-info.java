/** Restores images from their overlapping patches. */
@NullMarked
package io.sparsefold.workflows.internal.restore;

import org.jspecify.annotations.NullMarked;
