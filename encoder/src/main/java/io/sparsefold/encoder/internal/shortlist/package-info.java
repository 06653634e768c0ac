/** Training and export of the shortlist encoder. */
@NullMarked
package io.sparsefold.encoder.internal.shortlist;

import org.jspecify.annotations.NullMarked;
