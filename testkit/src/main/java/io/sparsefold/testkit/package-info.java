/** Shared data and generators for the tests of the other modules. It is not part of the product. */
@NullMarked
package io.sparsefold.testkit;

import org.jspecify.annotations.NullMarked;
