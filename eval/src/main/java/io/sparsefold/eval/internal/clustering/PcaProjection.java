package io.sparsefold.eval.internal.clustering;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.teacher.internal.preparation.PrincipalComponents;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Rows as coordinates along the leading principal components of a sample of them. The mean is taken
 * off the coordinates and not off the rows, so sparse rows stay sparse.
 *
 * @param variances the variance along each component, falling
 */
record PcaProjection(DenseMatrix coordinates, double[] variances) {
  private static final int SAMPLE = 8000;

  /** Below this share of the first component's variance, a component is only rounding error. */
  private static final double NOISE = 1e-7;

  static PcaProjection of(Matrix rows, int count, long seed, ExecutionContext context) {
    Matrix sample = rows.select(Shuffle.sample(rows.rows(), SAMPLE, new SplittableRandom(seed)));
    int rank = Math.min(count, Math.min(sample.rows(), sample.columns()));
    DenseMatrix axes = new PrincipalComponents(sample, true, seed, context.quiet()).leading(rank);
    DenseMatrix coordinates = PackedMatrix.transposeOf(axes).product(rows);
    double[] mean = new double[rank];
    for (int i = 0; i < rows.rows(); i++) {
      RowOps.add(coordinates, i, 1.0 / rows.rows(), mean);
    }
    double[] variances = new double[rank];
    for (float[] row : coordinates.array()) {
      for (int c = 0; c < rank; c++) {
        row[c] -= (float) mean[c];
        variances[c] += (double) row[c] * row[c] / rows.rows();
      }
    }
    long real = Arrays.stream(variances).takeWhile(each -> each > NOISE * variances[0]).count();
    return new PcaProjection(coordinates, Arrays.copyOf(variances, (int) Math.max(1, real)));
  }

  /** The first coordinates, each divided by its deviation to a power: 0 keeps, and 1 whitens. */
  DenseMatrix scaled(int count, double power) {
    float[] gains = new float[Math.min(count, variances.length)];
    for (int c = 0; c < gains.length; c++) {
      double gain = Math.pow(variances[c] / variances[0], -power / 2) / Math.sqrt(variances[0]);
      gains[c] = gain < Float.MAX_VALUE ? (float) gain : 1;
    }
    float[][] rows = new float[coordinates.rows()][gains.length];
    for (int i = 0; i < rows.length; i++) {
      for (int c = 0; c < gains.length; c++) {
        rows[i][c] = gains[c] * coordinates.row(i)[c];
      }
    }
    return DenseMatrix.of(rows, gains.length);
  }
}
