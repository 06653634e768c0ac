/** Image files and folders of them, in grey. */
@NullMarked
package io.sparsefold.data.internal.images;

import org.jspecify.annotations.NullMarked;
