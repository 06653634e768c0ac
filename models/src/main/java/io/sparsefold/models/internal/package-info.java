/** What a model holds, for Sparsefold's own modules. */
@NullMarked
package io.sparsefold.models.internal;

import org.jspecify.annotations.NullMarked;
