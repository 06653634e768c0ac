/** Support-regularised sparse coding (Yang et al. 2017), for a fixed dictionary. */
@NullMarked
package io.sparsefold.teacher.internal.srsc;

import org.jspecify.annotations.NullMarked;
