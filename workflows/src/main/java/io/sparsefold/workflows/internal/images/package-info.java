/** Images as sparse codes of their patches, pooled over a spatial pyramid. */
@NullMarked
package io.sparsefold.workflows.internal.images;

import org.jspecify.annotations.NullMarked;
