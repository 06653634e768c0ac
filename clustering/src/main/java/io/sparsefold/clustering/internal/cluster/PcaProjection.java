package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.prediction.GradientHistograms;
import io.sparsefold.models.internal.prediction.Projection;
import io.sparsefold.teacher.internal.preparation.Moments;
import io.sparsefold.teacher.internal.preparation.PrincipalComponents;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The leading principal components of a sample of rows. The mean is taken off the coordinates and
 * not off the rows, so sparse rows stay sparse.
 *
 * @param means the rows' mean along each axis
 * @param variances the variance along each axis, falling
 */
record PcaProjection(DenseMatrix axes, double[] means, double[] variances) {
  private static final int SAMPLE = 8000;

  /** Below this share of the first component's variance, a component is only rounding error. */
  private static final double NOISE = 1e-7;

  static PcaProjection of(Matrix rows, int count, long seed, ExecutionContext context) {
    Matrix sample = rows.select(Shuffle.sample(rows.rows(), SAMPLE, new SplittableRandom(seed)));
    int rank = Math.min(count, Math.min(sample.rows(), sample.columns()));
    DenseMatrix axes = new PrincipalComponents(sample, true, seed, context.quiet()).leading(rank);
    Moments moments = Moments.of(PackedMatrix.transposeOf(axes).product(rows));
    double[] variances = moments.variances();
    long real = Arrays.stream(variances).takeWhile(each -> each > NOISE * variances[0]).count();
    return new PcaProjection(
        axes, moments.means(), Arrays.copyOf(variances, (int) Math.max(1, real)));
  }

  /** Onto the first axes, each divided by its deviation to a power: 0 keeps, and 1 whitens. */
  Projection leading(
      int count, double power, boolean spherical, @Nullable GradientHistograms gradients) {
    float[][] scaled = new float[Math.min(count, variances.length)][axes.columns()];
    float[] offsets = new float[scaled.length];
    for (int c = 0; c < scaled.length; c++) {
      double gain = Math.pow(variances[c] / variances[0], -power / 2) / Math.sqrt(variances[0]);
      gain = gain < Float.MAX_VALUE ? gain : 1;
      Kernels.scale((float) gain, axes.row(c), scaled[c], axes.columns());
      offsets[c] = (float) (-gain * means[c]);
    }
    return new Projection(gradients, spherical, DenseMatrix.of(scaled), offsets);
  }
}
