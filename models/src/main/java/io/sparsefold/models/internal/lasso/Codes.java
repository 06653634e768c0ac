package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Makes codes from their parts, and rows from codes. */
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

  /** One code as a matrix. */
  public static SparseMatrix alone(SparseVector code) {
    return SparseMatrix.of(new SparseVector[] {code}, code.size());
  }

  /** zD. */
  public static float[] combine(SparseVector code, DenseMatrix atoms) {
    float[] sum = new float[atoms.columns()];
    for (int i = 0; i < code.nonzeros(); i++) {
      Kernels.addScaled(code.values()[i], atoms.row(code.indices()[i]), sum, sum.length);
    }
    return sum;
  }

  /** Fills some places among codes from a coder of such places, which takes so many at a time. */
  public static void fill(
      SparseVector[] codes, int[] places, int step, Function<int[], SparseMatrix> coder) {
    for (int from = 0; from < places.length; from += step) {
      int[] some = Arrays.copyOfRange(places, from, Math.min(places.length, from + step));
      SparseMatrix coded = coder.apply(some);
      IntStream.range(0, some.length).forEach(i -> codes[some[i]] = coded.row(i));
    }
  }
}
