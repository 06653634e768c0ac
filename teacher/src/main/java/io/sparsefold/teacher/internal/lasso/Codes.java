package io.sparsefold.teacher.internal.lasso;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.util.Arrays;

/** Makes codes from a solver's working arrays. */
public final class Codes {
  private Codes() {}

  /** The code with the given values at distinct atoms, which may come in any order. */
  public static SparseVector gather(int width, int[] atoms, float[] values, int count) {
    int nonzeros = 0;
    for (int i = 0; i < count; i++) {
      nonzeros += values[i] != 0 ? 1 : 0;
    }
    int[] sorted = new int[nonzeros];
    float[] kept = new float[nonzeros];
    for (int i = 0, filled = 0; filled < nonzeros; i++) {
      if (values[i] != 0) {
        int at = filled++;
        for (; at > 0 && sorted[at - 1] > atoms[i]; at--) {
          sorted[at] = sorted[at - 1];
          kept[at] = kept[at - 1];
        }
        sorted[at] = atoms[i];
        kept[at] = values[i];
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
