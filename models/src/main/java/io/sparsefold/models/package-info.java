/** Saved models, and the encoders that they hold. This is all that an application needs. */
@NullMarked
package io.sparsefold.models;

import org.jspecify.annotations.NullMarked;
