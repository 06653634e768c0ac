/** An evaluation as a page for people. */
@NullMarked
package io.sparsefold.eval.internal.report;

import org.jspecify.annotations.NullMarked;
