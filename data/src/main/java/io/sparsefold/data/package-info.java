/** Users' data files, in and out. Start with {@link io.sparsefold.data.Datasets}. */
@NullMarked
package io.sparsefold.data;

import org.jspecify.annotations.NullMarked;
