/** The search over an encoder's settings, on Arbiter's spaces and candidate generators. */
@NullMarked
package io.sparsefold.training.internal.search;

import org.jspecify.annotations.NullMarked;
