/** Opens what users name as {@code DATA} and {@code LABELS}, whatever its format. */
@NullMarked
package io.sparsefold.data.internal;

import org.jspecify.annotations.NullMarked;
