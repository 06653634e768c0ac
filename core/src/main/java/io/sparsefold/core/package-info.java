/** Rows, codes, and what every job shares: its listener and its errors. */
@NullMarked
package io.sparsefold.core;

import org.jspecify.annotations.NullMarked;
