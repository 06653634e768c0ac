/** The unrolled networks as Deeplearning4j layers, for use in networks of one's own. */
@NullMarked
package io.sparsefold.encoder;

import org.jspecify.annotations.NullMarked;
