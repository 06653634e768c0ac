/** Reruns the papers' experiments. Start at {@link io.sparsefold.reproduce.Reproduction}. */
@NullMarked
package io.sparsefold.reproduce;

import org.jspecify.annotations.NullMarked;
