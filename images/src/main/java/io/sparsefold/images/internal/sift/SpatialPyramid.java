package io.sparsefold.images.internal.sift;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Subspace;
import java.util.function.IntToDoubleFunction;

/**
 * Max pooling over a spatial pyramid (Yang et al. 2009): each atom's largest magnitude in the whole
 * image, in each quarter and in each sixteenth, as one row of length 1.
 */
final class SpatialPyramid {
  static final int REGIONS = 1 + 4 + 16;

  private static final int FINEST = 4;

  private SpatialPyramid() {}

  /** Pools the codes of patches whose centres are given as fractions of the image, below 1. */
  static float[] pool(SparseMatrix codes, IntToDoubleFunction left, IntToDoubleFunction top) {
    int atoms = codes.columns();
    float[] pooled = new float[REGIONS * atoms];
    for (int patch = 0; patch < codes.rows(); patch++) {
      SparseVector code = codes.row(patch);
      for (int side = 1, first = 0; side <= FINEST; first += side * side, side *= 2) {
        int row = (int) (side * top.applyAsDouble(patch));
        int start = atoms * (first + side * row + (int) (side * left.applyAsDouble(patch)));
        for (int k = 0; k < code.nonzeros(); k++) {
          int at = start + code.indices()[k];
          pooled[at] = Math.max(pooled[at], Math.abs(code.values()[k]));
        }
      }
    }

    Subspace.normalize(pooled);
    return pooled;
  }
}
