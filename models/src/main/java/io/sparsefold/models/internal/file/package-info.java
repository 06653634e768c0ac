/** The {@code .sfm} file: a zip of {@code manifest.json} and npy arrays. */
@NullMarked
package io.sparsefold.models.internal.file;

import org.jspecify.annotations.NullMarked;
