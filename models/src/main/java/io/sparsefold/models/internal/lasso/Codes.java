package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.util.Arrays;

/** Makes codes from a solver's working arrays. */
public final class Codes {
  private Codes() {}

  /** The code with the given values at distinct atoms, which may come in any order. */
  public static SparseVector gather(int width, int[] atoms, float[] values, int count) {
    int nonzeros = 0;
    int[] unsorted = new int[count];
    for (int i = 0; i < count; i++) {
      unsorted[nonzeros] = atoms[i];
      nonzeros += values[i] != 0 ? 1 : 0;
    }
    int[] sorted = new int[nonzeros];
    float[] kept = new float[nonzeros];
    for (int i = 0; i < count; i++) {
      if (values[i] != 0) {
        int rank = 0; // Counting mispredicts no branch, and so beats sorting at these sizes.
        for (int j = 0; j < nonzeros; j++) {
          rank += (unsorted[j] - atoms[i]) >>> 31;
        }
        sorted[rank] = atoms[i];
        kept[rank] = values[i];
      }
    }
    return SparseVector.of(width, sorted, kept);
  }

  /** Empty codes. */
  public static SparseMatrix zeros(int rows, int width) {
    SparseVector[] codes = new SparseVector[rows];
    Arrays.fill(codes, SparseVector.of(width, new int[0], new float[0]));
    return SparseMatrix.of(codes, width);
  }
}
