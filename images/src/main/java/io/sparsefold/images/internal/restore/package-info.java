/** Restores images from their overlapping patches. */
@NullMarked
package io.sparsefold.images.internal.restore;

import org.jspecify.annotations.NullMarked;
