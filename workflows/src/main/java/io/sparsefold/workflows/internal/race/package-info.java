/** Times the solvers on one problem, to one accuracy. */
@NullMarked
package io.sparsefold.workflows.internal.race;

import org.jspecify.annotations.NullMarked;
