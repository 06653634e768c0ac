/** Image files and folders of them. */
@NullMarked
package io.sparsefold.data.internal.images;

import org.jspecify.annotations.NullMarked;
