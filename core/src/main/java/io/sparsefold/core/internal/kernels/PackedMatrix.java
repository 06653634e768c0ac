package io.sparsefold.core.internal.kernels;

import static io.sparsefold.simd.internal.CacheLine.START;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Require;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ProductKernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The right-hand side of products, laid out for the kernels: one array of zero-padded rows.
 *
 * <p>Every output row must be at least {@link #stride} long. A row's product has the same bits
 * whether it is dense or sparse, alone or in a batch. Threads may share a matrix that none changes.
 */
public final class PackedMatrix {
  private static final ProductKernels KERNELS = KernelProvider.get().products();

  /** The share of nonzeros above which blocks of rows multiply faster dense than sparse. */
  public static final double DENSE_SHARE = KERNELS.denseShare();

  private final int rows;
  private final int columns;
  private final int stride;
  private final float[] data;
  private final int[] everyRow;

  /** A matrix of zeros. */
  public PackedMatrix(int rows, int columns) {
    this(rows, columns, Kernels.padded(columns));
  }

  private PackedMatrix(int rows, int columns, int stride) {
    this.rows = rows;
    this.columns = columns;
    this.stride = stride;
    long size = START + (long) rows * stride;
    Require.that(
        size < Integer.MAX_VALUE - 8, "a matrix", "under 2^31 values", rows + " x " + columns);
    this.data = new float[(int) size];
    this.everyRow = IntStream.range(0, rows).toArray();
  }

  /**
   * A matrix of zeros whose stride is an odd number of cache lines. With a power of two, all the
   * rows of a strip of columns would compete for one set of the cache.
   */
  public static PackedMatrix staggered(int rows, int columns) {
    return new PackedMatrix(rows, columns, Kernels.padded(columns) | 16);
  }

  /** Packs a matrix M, for products xM. */
  public static PackedMatrix of(Matrix matrix) {
    PackedMatrix packed = new PackedMatrix(matrix.rows(), matrix.columns());
    float[] row = new float[matrix.columns()];
    for (int i = 0; i < matrix.rows(); i++) {
      matrix.copyRow(i, row);
      packed.setRow(i, row, 0);
    }
    return packed;
  }

  /** Packs the transpose of M, for the inner products of a row with each row of M. */
  public static PackedMatrix transposeOf(Matrix matrix) {
    PackedMatrix packed = new PackedMatrix(matrix.columns(), matrix.rows());
    float[] row = new float[matrix.columns()];
    for (int i = 0; i < matrix.rows(); i++) {
      matrix.copyRow(i, row);
      for (int j = 0; j < row.length; j++) {
        packed.data[packed.offset(j) + i] = row[j];
      }
    }
    return packed;
  }

  /** The number of rows, which is the width of a left-hand row. */
  public int rows() {
    return rows;
  }

  /** The number of columns, without padding. */
  public int columns() {
    return columns;
  }

  /** The number of columns, with padding. */
  public int stride() {
    return stride;
  }

  /** The array behind the matrix, for kernels of their own. */
  public float[] data() {
    return data;
  }

  /** Where a row starts in {@link #data}. */
  public int offset(int row) {
    return START + row * stride;
  }

  /** One value. */
  public float get(int row, int column) {
    return data[offset(row) + column];
  }

  /** A copy without padding. */
  public DenseMatrix unpacked() {
    return DenseMatrix.of(
        rows, columns, i -> Arrays.copyOfRange(data, offset(i), offset(i) + columns));
  }

  /** Replaces a row with the values from {@code at} on. */
  public void setRow(int row, float[] values, int at) {
    System.arraycopy(values, at, data, offset(row), columns);
  }

  /** Replaces the whole matrix with the values from {@code at} on, which run column by column. */
  public void setTransposed(float[] values, int at) {
    for (int first = 0; first < columns; first += 16) { // A cache line of the result at a time.
      int last = Math.min(columns, first + 16);
      for (int row = 0; row < rows; row++) {
        for (int column = first; column < last; column++) {
          data[offset(row) + column] = values[at + column * rows + row];
        }
      }
    }
  }

  /** Adds gain times one row to out. */
  public void addRow(int row, float gain, float[] out) {
    Kernels.addScaled(gain, data, offset(row), out, 0, stride);
  }

  /** Sets out to the sum of {@code gains[i]} times row {@code chosen[i]}. No other row is read. */
  public void combine(int[] chosen, float[] gains, int count, float[] out) {
    KERNELS.combine(chosen, gains, count, data, stride, out);
  }

  /** Sets out to xM. */
  public void multiply(SparseVector x, float[] out) {
    combine(x.indices(), x.values(), x.nonzeros(), out);
  }

  /** Sets out to xM. */
  public void multiply(float[] x, float[] out) {
    combine(everyRow, x, rows, out);
  }

  /** Sets {@code out[i - from]} to {@code x[i]} times M, for each i in the range. */
  public void multiply(float[][] x, int from, int to, float[][] out) {
    KERNELS.multiply(x, from, to, everyRow, data, stride, out);
  }

  /** Sets {@code out[i - from]} to row i of x times M, for each i in the range. */
  public void multiply(Matrix x, int from, int to, float[][] out) {
    if (x instanceof SparseMatrix sparse) {
      for (int i = from; i < to; i++) {
        multiply(sparse.row(i), out[i - from]);
      }
    } else {
      multiply(((DenseMatrix) x).array(), from, to, out);
    }
  }

  /** The whole product xM, without padding. */
  public DenseMatrix product(Matrix x) {
    float[][] product = new float[x.rows()][];
    float[][] block = new float[Math.min(64, x.rows())][stride];
    for (int from = 0; from < x.rows(); from += block.length) {
      int to = Math.min(x.rows(), from + block.length);
      multiply(x, from, to, block);
      for (int i = from; i < to; i++) {
        product[i] = Arrays.copyOf(block[i - from], columns);
      }
    }
    return DenseMatrix.of(product, columns);
  }
}
