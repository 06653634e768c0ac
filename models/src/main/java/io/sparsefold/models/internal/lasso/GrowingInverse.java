package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.simd.internal.DoubleKernels;
import io.sparsefold.simd.internal.KernelProvider;
import java.util.Arrays;

/**
 * The inverse of a small positive definite matrix that gains and loses a row and column at a time.
 *
 * <p>Unlike a Cholesky factor it needs no triangular solve, whose steps wait for each other: every
 * operation is a product or a rank-one update on whole vectors. Not thread-safe.
 */
public final class GrowingInverse {
  private static final DoubleKernels KERNELS = KernelProvider.get().doubles();

  /** Puts rows on cache lines when the array is. */
  private static final int START = 6;

  private final double[] pivotRow;
  private int stride = 16;
  private double[] values = new double[START + stride * stride];
  private int size;

  /** An empty matrix, which may grow to the given size. */
  public GrowingInverse(int largest) {
    pivotRow = new double[Kernels.padded(largest + 1)];
  }

  /** A new array that is long enough to be any argument here. */
  public double[] newVector() {
    return new double[pivotRow.length];
  }

  /** Makes the matrix empty. */
  public void clear() {
    Arrays.fill(values, START, START + size * stride, 0);
    size = 0;
  }

  /** Sets out to x times the inverse, followed by zeros. */
  public void multiply(double[] x, double[] out) {
    if (size % Kernels.LANES == 0) {
      Arrays.fill(out, size, Kernels.padded(size + 1), 0); // The strip that append will reach into.
    }
    KERNELS.multiply(x, values, START, stride, size, out);
  }

  /**
   * Borders the matrix with a last row and column.
   *
   * @param solved what {@link #multiply} gave for the new column; it is overwritten
   * @param schur the new diagonal value, less the inner product of the column with {@code solved}
   */
  public void append(double[] solved, double schur) {
    if (size == stride) {
      widen();
    }
    solved[size++] = -1;
    KERNELS.addOuter(1 / schur, solved, values, START, stride, size);
  }

  /** Takes a row and its column out of the matrix. The last one moves to their place. */
  public void remove(int place) {
    int row = START + place * stride;
    System.arraycopy(values, row, pivotRow, 0, Kernels.padded(size));
    KERNELS.addOuter(-1 / pivotRow[place], pivotRow, values, START, stride, size);
    int last = START + --size * stride;
    System.arraycopy(values, last, values, row, size + 1);
    Arrays.fill(values, last, last + size + 1, 0);
    for (int at = START; at < last; at += stride) {
      values[at + place] = values[at + size];
      values[at + size] = 0;
    }
  }

  private void widen() {
    int wider = Kernels.padded(stride + stride / 4);
    double[] moved = new double[START + wider * wider];
    for (int i = 0; i < size; i++) {
      System.arraycopy(values, START + i * stride, moved, START + i * wider, size);
    }
    values = moved;
    stride = wider;
  }
}
