/** Images as sparse codes of their patches, pooled over a spatial pyramid. */
@NullMarked
package io.sparsefold.images.internal.sift;

import org.jspecify.annotations.NullMarked;
