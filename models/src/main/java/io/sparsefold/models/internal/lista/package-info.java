/** LISTA's forward pass. */
@NullMarked
package io.sparsefold.models.internal.lista;

import org.jspecify.annotations.NullMarked;
