/** The streaming and coding that the workflows share. */
@NullMarked
package io.sparsefold.workflows.internal;

import org.jspecify.annotations.NullMarked;
