/** Writes codes, rows and tables, batch by batch, and puts each file in place only when whole. */
@NullMarked
package io.sparsefold.data.internal.write;

import org.jspecify.annotations.NullMarked;
