/** Self-contained HTML pages with tables, SVG charts and pictures. */
@NullMarked
package io.sparsefold.eval.internal.page;

import org.jspecify.annotations.NullMarked;
