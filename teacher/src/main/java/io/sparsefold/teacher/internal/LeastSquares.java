package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The linear maps from some inputs to some outputs by ridge regression, computed in double. */
public final class LeastSquares {
  /** The ridges that are worth trying. */
  public static final List<Double> RIDGES = List.of(1e-6, 1e-3, 0.03, 0.25, 1.0, 4.0);

  private final DMatrixRMaj gram;
  private final DMatrixRMaj cross;

  /** Sums the normal equations of these pairs. */
  public LeastSquares(Matrix inputs, Matrix outputs) {
    int width = inputs.columns();
    Limits.requireHeap(
        32.0 * width * (width + outputs.columns()),
        "least squares on " + width + " columns",
        "use fewer");
    double[][] squares = new double[width][width];
    double[][] products = new double[width][outputs.columns()];
    for (int row = 0; row < inputs.rows(); row++) {
      double[] input = widened(inputs, row);
      double[] output = widened(outputs, row);
      for (int i = 0; i < width; i++) {
        addScaled(input[i], input, squares[i]);
        addScaled(input[i], output, products[i]);
      }
    }
    this.gram = new DMatrixRMaj(squares);
    this.cross = new DMatrixRMaj(products);
  }

  /** The maps from rows to codes that know only the atoms: each atom should give its unit code. */
  public static LeastSquares inverting(DenseMatrix atoms) {
    SparseVector[] units = new SparseVector[atoms.rows()];
    Arrays.setAll(units, k -> SparseVector.of(units.length, new int[] {k}, new float[] {1}));
    return new LeastSquares(atoms, SparseMatrix.of(units, units.length));
  }

  /**
   * The map, with a row for each input.
   *
   * @param ridge a share of each input's own energy, so that the inputs' units do not matter
   */
  public DenseMatrix solve(double ridge) {
    DMatrixRMaj inverse = gram.copy();
    for (int i = 0; i < gram.numRows; i++) {
      inverse.set(i, i, gram.get(i, i) > 0 ? (1 + ridge) * gram.get(i, i) : 1);
    }
    CommonOps_DDRM.invertSPD(inverse.copy(), inverse);
    return narrowed(CommonOps_DDRM.mult(inverse, cross, null));
  }

  /** A matrix in double. */
  public static DMatrixRMaj widened(Matrix matrix) {
    return new DMatrixRMaj(
        IntStream.range(0, matrix.rows())
            .mapToObj(i -> widened(matrix, i))
            .toArray(double[][]::new));
  }

  private static double[] widened(Matrix matrix, int index) {
    return RowOps.widened(RowOps.dense(matrix, index));
  }

  /** A matrix in float. */
  public static DenseMatrix narrowed(DMatrixRMaj matrix) {
    float[][] rows =
        Arrays.stream(matrix.get2DData()).map(RowOps::narrowed).toArray(float[][]::new);
    return DenseMatrix.of(rows, matrix.numCols);
  }

  private static void addScaled(double gain, double[] values, double[] sums) {
    for (int j = 0; gain != 0 && j < sums.length; j++) {
      sums[j] += gain * values[j];
    }
  }
}
