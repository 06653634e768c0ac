/** The double-precision solver that takes over where 32-bit arithmetic cannot be trusted. */
@NullMarked
package io.sparsefold.teacher.internal.stable;

import org.jspecify.annotations.NullMarked;
