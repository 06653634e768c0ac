/** Deep-SRSC's forward pass. */
@NullMarked
package io.sparsefold.models.internal.deepsrsc;

import org.jspecify.annotations.NullMarked;
