/** The Java entry point: teach and train in one call. */
@NullMarked
package io.sparsefold.workflows;

import org.jspecify.annotations.NullMarked;
