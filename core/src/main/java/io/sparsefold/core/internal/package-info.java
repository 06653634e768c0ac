/** Threads, checks and safe files, for Sparsefold's own modules. */
@NullMarked
package io.sparsefold.core.internal;

import org.jspecify.annotations.NullMarked;
