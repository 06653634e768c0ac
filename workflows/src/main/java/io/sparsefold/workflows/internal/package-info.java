/** One class for each command's job, from files to files. */
@NullMarked
package io.sparsefold.workflows.internal;

import org.jspecify.annotations.NullMarked;
