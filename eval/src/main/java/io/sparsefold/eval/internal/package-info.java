/** What the parts of evaluation share, for Sparsefold's own modules. */
@NullMarked
package io.sparsefold.eval.internal;

import org.jspecify.annotations.NullMarked;
