/** What every format has in common: its bytes, the options of reading, and the rows that result. */
@NullMarked
package io.sparsefold.data.internal.read;

import org.jspecify.annotations.NullMarked;
