/** Learns a dictionary, and chooses λ and γ. */
@NullMarked
package io.sparsefold.teacher.internal.learning;

import org.jspecify.annotations.NullMarked;
