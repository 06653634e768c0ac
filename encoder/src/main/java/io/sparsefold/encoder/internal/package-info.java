/** What runs the layers inside Deeplearning4j. */
@NullMarked
package io.sparsefold.encoder.internal;

import org.jspecify.annotations.NullMarked;
