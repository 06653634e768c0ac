/** NumPy's {@code .npy} format. */
@NullMarked
package io.sparsefold.core.internal.npy;

import org.jspecify.annotations.NullMarked;
