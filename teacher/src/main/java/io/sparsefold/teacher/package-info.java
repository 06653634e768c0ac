/** Learns a dictionary, and finds true sparse codes by exact optimisation. */
@NullMarked
package io.sparsefold.teacher;

import org.jspecify.annotations.NullMarked;
