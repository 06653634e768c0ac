/** The demo: generated digits, and the whole job on them. */
@NullMarked
package io.sparsefold.workflows.internal.demo;

import org.jspecify.annotations.NullMarked;
