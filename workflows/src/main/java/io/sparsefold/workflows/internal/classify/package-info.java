/** The job of the classify command, for rows and for folders of images. */
@NullMarked
package io.sparsefold.workflows.internal.classify;

import org.jspecify.annotations.NullMarked;
