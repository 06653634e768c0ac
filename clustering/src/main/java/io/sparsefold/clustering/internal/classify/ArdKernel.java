package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Edge weights exp(−Σ βₖ(xᵢₖ − xⱼₖ)²), with a precision βₖ for each column. Equal precisions give
 * the Gaussian kernel. Manifold-based similarity adaptation (Karasuyama and Mamitsuka 2013) starts
 * there, and learns those with which a row's neighbours, averaged by weight, best reconstruct it.
 */
public record ArdKernel(Matrix rows, Graph edges, float[] precisions) {
  private static final int STEPS = 30;
  private static final int VALUES_TO_LEARN_FROM = 1 << 21;

  /** Keeps an outlier's edges from vanishing beside the others. */
  private static final double MAX_EXPONENT = 20;

  /** The Gaussian kernel whose σ is the median length of an edge. */
  public static ArdKernel gaussian(Matrix rows, Graph edges) {
    float[] precisions = new float[rows.columns()];
    Arrays.fill(precisions, 1);
    ArdKernel plain = new ArdKernel(rows, edges, precisions);
    double[] squares =
        Arrays.stream(edges.weighted(plain::exponent).weights())
            .flatMapToDouble(row -> IntStream.range(0, row.length).mapToDouble(e -> row[e]))
            .filter(square -> square > Float.MIN_NORMAL)
            .sorted()
            .toArray();
    Arrays.fill(precisions, squares.length == 0 ? 1 : (float) (0.5 / squares[squares.length / 2]));
    return plain;
  }

  /** The kernel after steepest descent on the logarithms of its precisions. */
  public ArdKernel adapted(long seed, ExecutionContext context) {
    int size = Math.max(200, VALUES_TO_LEARN_FROM / rows.columns());
    int[] sample = Shuffle.sample(rows.rows(), size, new SplittableRandom(seed));
    ArdKernel kernel = this;
    float[] gradient = new float[precisions.length];
    double error = kernel.error(sample, gradient);
    double stepSize = 0.5;
    for (int step = 0; step < STEPS; step++) {
      context.progress("adapting similarities", step + 1, STEPS);
      ArdKernel trial = kernel.moved(gradient, stepSize);
      float[] trialGradient = new float[gradient.length];
      double trialError = trial.error(sample, trialGradient);
      if (trialError < error) {
        kernel = trial;
        gradient = trialGradient;
        error = trialError;
        stepSize = Math.min(1, 1.5 * stepSize);
      } else {
        stepSize /= 2;
      }
    }
    return kernel;
  }

  /** The edges with this kernel's weights. */
  public Graph graph() {
    return edges.weighted((i, j) -> Math.exp(-Math.min(MAX_EXPONENT, exponent(i, j))));
  }

  /** Steps downhill, so far that the steepest precision changes by the factor exp(stepSize). */
  private ArdKernel moved(float[] gradient, double stepSize) {
    float[] slopes = product(gradient, precisions);
    double gain =
        stepSize / Math.max(Float.MIN_NORMAL, Kernels.largestMagnitude(slopes, slopes.length));
    for (int k = 0; k < slopes.length; k++) {
      slopes[k] = (float) (precisions[k] * Math.exp(-gain * slopes[k]));
    }
    return new ArdKernel(rows, edges, slopes);
  }

  /** The sample's squared reconstruction error. Adds its gradient in the precisions to an array. */
  private double error(int[] sample, float[] gradient) {
    int width = gradient.length;
    double sum = 0;
    for (int row : sample) {
      float[][] offsets =
          IntStream.of(edges.neighbors()[row])
              .mapToObj(j -> offset(row, j))
              .toArray(float[][]::new);
      float[] exponents = new float[offsets.length];
      for (int e = 0; e < offsets.length; e++) {
        exponents[e] = -Kernels.dot(product(offsets[e], offsets[e]), precisions, width);
      }
      double[] weights =
          offsets.length == 0 ? new double[0] : StoredPredictor.softmax(exponents, 1);
      float[] residual = new float[width];
      for (int e = 0; e < offsets.length; e++) {
        Kernels.addScaled((float) weights[e], offsets[e], residual, width);
      }
      double error = Kernels.dot(residual, residual, width);
      for (int e = 0; e < offsets.length; e++) {
        float gain = (float) (2 * weights[e] * (error - Kernels.dot(residual, offsets[e], width)));
        Kernels.addScaled(gain, product(offsets[e], offsets[e]), gradient, width);
      }
      sum += error;
    }
    return sum;
  }

  private double exponent(int row, int neighbor) {
    float[] offset = offset(row, neighbor);
    return Kernels.dot(product(offset, offset), precisions, offset.length);
  }

  private float[] offset(int row, int neighbor) {
    float[] offset = RowOps.dense(rows, neighbor);
    Kernels.addScaled(-1, RowOps.dense(rows, row), offset, offset.length);
    return offset;
  }

  private static float[] product(float[] a, float[] b) {
    float[] product = new float[a.length];
    for (int k = 0; k < a.length; k++) {
      product[k] = a[k] * b[k];
    }
    return product;
  }
}
