package io.sparsefold.eval.internal.clustering;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/** The dense steps of subspace iteration, on tall matrices whose columns span the subspace. */
final class Subspace {
  private Subspace() {}

  /** The eigenvalues of a small symmetric matrix, falling, and its eigenvectors as rows. */
  record Axes(double[] values, DenseMatrix vectors) {
    /** The coordinates of each row along the axes. */
    DenseMatrix rotate(DenseMatrix rows) {
      return PackedMatrix.transposeOf(vectors).product(rows);
    }
  }

  static DenseMatrix random(int rows, int columns, SplittableRandom random) {
    float[][] values = new float[rows][columns];
    for (float[] row : values) {
      for (int j = 0; j < columns; j++) {
        row[j] = (float) random.nextDouble(-1, 1);
      }
    }
    return DenseMatrix.of(values, columns);
  }

  /** Orthonormal columns with the same span. The second pass removes the first one's rounding. */
  static DenseMatrix orthonormal(DenseMatrix block, ExecutionContext context) {
    DenseMatrix basis = block;
    for (int pass = 0; pass < 2; pass++) {
      Axes axes = axes(products(basis, basis, context));
      double floor = Math.max(1e-30, 1e-14 * axes.values()[0]);
      for (int c = 0; c < basis.columns(); c++) {
        float[] axis = axes.vectors().row(c);
        float gain = (float) (1 / Math.sqrt(Math.max(floor, axes.values()[c])));
        for (int j = 0; j < axis.length; j++) {
          axis[j] *= gain;
        }
      }
      basis = axes.rotate(basis);
    }
    return basis;
  }

  /** AᵀB in double, given that it is symmetric. */
  static double[][] products(DenseMatrix a, DenseMatrix b, ExecutionContext context) {
    int width = a.columns();
    double[][] sums = new double[width][width];
    context.blocks(
        width,
        16,
        (from, to) -> {
          double[] row = new double[to];
          for (int i = 0; i < a.rows(); i++) {
            float[] left = a.row(i);
            float[] right = b.row(i);
            for (int j = 0; j < to; j++) {
              row[j] = right[j];
            }
            for (int c = from; c < to; c++) {
              double gain = left[c];
              double[] sum = sums[c];
              for (int j = 0; j < to; j++) {
                sum[j] += gain * row[j];
              }
            }
          }
        });
    for (int c = 0; c < width; c++) {
      for (int j = 0; j < c; j++) {
        sums[j][c] = sums[c][j];
      }
    }
    return sums;
  }

  static Axes axes(double[][] symmetric) {
    int size = symmetric.length;
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(size, true, true);
    if (!eigen.decompose(new DMatrixRMaj(symmetric))) {
      throw new IllegalStateException("no eigenvalues for a symmetric matrix of size " + size);
    }
    int[] order =
        IntStream.range(0, size)
            .boxed()
            .sorted(Comparator.comparingDouble(c -> -eigen.getEigenvalue(c).real))
            .mapToInt(Integer::intValue)
            .toArray();
    float[][] vectors = new float[size][size];
    for (int c = 0; c < size; c++) {
      DMatrixRMaj vector = eigen.getEigenVector(order[c]);
      for (int j = 0; j < size; j++) {
        vectors[c][j] = (float) vector.get(j);
      }
    }
    double[] values = Arrays.stream(order).mapToDouble(c -> eigen.getEigenvalue(c).real).toArray();
    return new Axes(values, DenseMatrix.of(vectors));
  }
}
