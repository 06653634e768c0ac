/** What the restoration of an image reports. */
@NullMarked
package io.sparsefold.images;

import org.jspecify.annotations.NullMarked;
