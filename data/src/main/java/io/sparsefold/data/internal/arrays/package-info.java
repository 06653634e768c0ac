/** Formats that hold named arrays: npy, npz, HDF5, MATLAB and IDX. */
@NullMarked
package io.sparsefold.data.internal.arrays;

import org.jspecify.annotations.NullMarked;
