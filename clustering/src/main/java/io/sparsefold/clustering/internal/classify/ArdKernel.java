package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.Kernels;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Edge weights exp(−Σ βₖ(xᵢₖ − xⱼₖ)²), with a precision βₖ for each column. Equal precisions give
 * the Gaussian kernel. Manifold-based similarity adaptation (Karasuyama and Mamitsuka 2013) starts
 * there, and learns those with which a row's neighbours, averaged by weight, best reconstruct it.
 */
public final class ArdKernel {
  private static final int STEPS = 30;
  private static final int VALUES_TO_LEARN_FROM = 1 << 21;

  /** Keeps an outlier's edges from vanishing beside the others. */
  private static final double MAX_EXPONENT = 20;

  private final Matrix rows;
  private final Graph edges;
  private final float[] precisions;

  private ArdKernel(Matrix rows, Graph edges, float[] precisions) {
    this.rows = rows;
    this.edges = edges;
    this.precisions = precisions;
  }

  /** The Gaussian kernel whose σ is the median length of an edge. */
  public static ArdKernel gaussian(Matrix rows, Graph edges) {
    float[] precisions = new float[rows.columns()];
    Arrays.fill(precisions, 1);
    ArdKernel plain = new ArdKernel(rows, edges, precisions);
    double[] squares =
        Arrays.stream(edges.weighted(plain.new Scratch()::exponent).weights())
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
    Scratch scratch = new Scratch();
    return edges.weighted((i, j) -> Math.exp(-Math.min(MAX_EXPONENT, scratch.exponent(i, j))));
  }

  /** Steps downhill, so far that the steepest precision changes by the factor exp(stepSize). */
  private ArdKernel moved(float[] gradient, double stepSize) {
    double gain =
        stepSize / Math.max(Float.MIN_NORMAL, Kernels.largestMagnitude(gradient, gradient.length));
    float[] changed = new float[gradient.length];
    for (int k = 0; k < changed.length; k++) {
      changed[k] = (float) (precisions[k] * Math.exp(-gain * gradient[k]));
    }
    return new ArdKernel(rows, edges, changed);
  }

  /**
   * The sample's squared reconstruction error. Adds its gradient in the log-precisions to an array.
   */
  private double error(int[] sample, float[] gradient) {
    Scratch scratch = new Scratch();
    double error = 0;
    for (int row : sample) {
      error += edges.neighbors()[row].length == 0 ? 0 : scratch.reconstruct(row, gradient);
    }
    for (int k = 0; k < gradient.length; k++) {
      gradient[k] *= precisions[k];
    }
    return error;
  }

  private final class Scratch {
    private final int width = rows.columns();
    private final float[] centre = new float[width];
    private final float[] offset = new float[width];
    private final float[] squares = new float[width];
    private final float[] residual = new float[width];
    private int held = -1;

    /** Leaves the neighbour's offset from the row, and its squares, in their arrays. */
    double exponent(int row, int neighbor) {
      if (held != row) {
        rows.copyRow(row, centre);
        held = row;
      }
      rows.copyRow(neighbor, offset);
      for (int k = 0; k < width; k++) {
        offset[k] -= centre[k];
        squares[k] = offset[k] * offset[k];
      }
      return Kernels.dot(squares, precisions, width);
    }

    double reconstruct(int row, float[] gradient) {
      int[] neighbors = edges.neighbors()[row];
      double[] exponents = IntStream.of(neighbors).mapToDouble(j -> exponent(row, j)).toArray();
      double least = Arrays.stream(exponents).min().orElseThrow();
      double[] weights = Arrays.stream(exponents).map(e -> Math.exp(least - e)).toArray();
      double total = Arrays.stream(weights).sum();
      Arrays.fill(residual, 0);
      for (int e = 0; e < neighbors.length; e++) {
        exponent(row, neighbors[e]);
        Kernels.addScaled((float) (weights[e] / total), offset, residual, width);
      }
      double error = Kernels.dot(residual, residual, width);
      for (int e = 0; e < neighbors.length; e++) {
        exponent(row, neighbors[e]);
        double derivative = Kernels.dot(residual, offset, width) - error;
        Kernels.addScaled((float) (-2 * derivative * weights[e] / total), squares, gradient, width);
      }
      return error;
    }
  }
}
