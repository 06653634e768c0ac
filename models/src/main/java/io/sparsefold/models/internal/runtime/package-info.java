/** Runs trained networks on sparse codes, without Deeplearning4j. */
@NullMarked
package io.sparsefold.models.internal.runtime;

import org.jspecify.annotations.NullMarked;
