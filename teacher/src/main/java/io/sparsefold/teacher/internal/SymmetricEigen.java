package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/** The eigenvalues of a small symmetric matrix, falling, and its eigenvectors as rows. */
public record SymmetricEigen(double[] values, DenseMatrix vectors) {
  private static final int ROW_BLOCK = 256;
  private static final int COLUMN_BLOCK = 32;

  /** Decomposes a matrix. */
  public static SymmetricEigen of(double[][] symmetric) {
    int size = symmetric.length;
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(size, true, true);
    if (!eigen.decompose(new DMatrixRMaj(symmetric))) {
      throw new IllegalStateException("no eigenvalues for a symmetric matrix of size " + size);
    }
    double[] found =
        IntStream.range(0, size).mapToDouble(c -> eigen.getEigenvalue(c).real).toArray();
    int[] order = RowOps.ranked(found).toArray();
    double[] values = Arrays.stream(order).mapToDouble(c -> found[c]).toArray();
    float[][] vectors = new float[size][];
    Arrays.setAll(
        vectors, c -> RowOps.narrowed(Arrays.copyOf(eigen.getEigenVector(order[c]).data, size)));
    return new SymmetricEigen(values, DenseMatrix.of(vectors));
  }

  /** Decomposes AᵀB, which must be symmetric, after taking a centre off the rows of both. */
  public static SymmetricEigen ofProduct(
      Matrix a, Matrix b, float[] center, ExecutionContext context) {
    int width = center.length;
    double[][] sums = new double[width][width];
    double[][] left = new double[ROW_BLOCK][width];
    double[][] right = new double[ROW_BLOCK][width];
    for (int from = 0; from < a.rows(); from += ROW_BLOCK) {
      context.progress("principal components", from, a.rows());
      int count = Math.min(ROW_BLOCK, a.rows() - from);
      centered(a, from, count, center, left);
      centered(b, from, count, center, right);
      context.blocks(
          width, COLUMN_BLOCK, (first, last) -> addProducts(left, right, count, sums, first, last));
    }
    context.progress("principal components", a.rows(), a.rows());
    for (int j = 0; j < width; j++) {
      for (int k = 0; k < j; k++) {
        sums[k][j] = sums[j][k];
      }
    }
    return of(sums);
  }

  /** The coordinates of each row along the eigenvectors. */
  public DenseMatrix rotate(DenseMatrix rows) {
    return PackedMatrix.transposeOf(vectors).product(rows);
  }

  private static void centered(Matrix rows, int from, int count, float[] center, double[][] out) {
    float[] row = new float[center.length];
    for (int i = 0; i < count; i++) {
      rows.copyRow(from + i, row);
      for (int j = 0; j < row.length; j++) {
        out[i][j] = (double) row[j] - center[j];
      }
    }
  }

  private static void addProducts(
      double[][] left, double[][] right, int count, double[][] sums, int from, int to) {
    for (int j = from; j < to; j++) {
      double[] sum = sums[j];
      for (int i = 0; i < count; i++) {
        double[] row = right[i];
        double gain = left[i][j];
        if (gain != 0) {
          for (int k = 0; k <= j; k++) {
            sum[k] += gain * row[k];
          }
        }
      }
    }
  }
}
