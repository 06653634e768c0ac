package io.sparsefold.encoder.internal;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The squared error of a crop that is put together from its decoded patches. A pixel is the mean of
 * the patches over it, weighted by the learned {@link NetworkSpec#WINDOW}. Patches may therefore
 * err where their neighbours make up for it.
 *
 * <p>A pixel's error is weighted by the square of the number of patches over it, because the crop's
 * rim has fewer than a pixel of a whole image. The weights sum to the values in all the patches, so
 * the error of a row has the units of {@link ReconstructionLoss}.
 */
public final class OverlapLoss implements Loss {
  private final int side;
  private final int stride;
  private final int across;
  private final int crop;
  private final float[] pixelWeights;

  /** For groups of {@code across}² patches, row by row, whose corners are a stride apart. */
  public OverlapLoss(int side, int stride, int across) {
    this.side = side;
    this.stride = stride;
    this.across = across;
    this.crop = side + (across - 1) * stride;
    float[] ones = new float[side * side];
    Arrays.fill(ones, 1);
    float[] counts = coverage(ones);
    float factor = group() * ones.length / Kernels.dot(counts, counts, counts.length);
    this.pixelWeights = new float[counts.length];
    for (int pixel = 0; pixel < counts.length; pixel++) {
      pixelWeights[pixel] = factor * counts[pixel] * counts[pixel];
    }
  }

  @Override
  public int group() {
    return across * across;
  }

  @Override
  public Rows rows(Weights weights, TrainingBatch batch) {
    return new Crops(weights, batch);
  }

  /** The place in the crop of a patch's first pixel. */
  private int corner(int patch) {
    return (patch / across * crop + patch % across) * stride;
  }

  /** Each pixel's sum of the window over the patches that cover it. */
  private float[] coverage(float[] window) {
    float[] sums = new float[crop * crop];
    for (int patch = 0; patch < group(); patch++) {
      for (int y = 0; y < side; y++) {
        Kernels.addScaled(1, window, y * side, sums, corner(patch) + y * crop, side);
      }
    }
    return sums;
  }

  /** Takes one crop after another. */
  private final class Crops extends ReconstructionLoss.Decoder {
    private final float[] window;
    private final int windowOffset;
    private final float[] coverage;
    private final float[][] residuals = new float[group()][side * side];

    /** The weighted sum of the patches' residuals, and once the crop is whole, their mean. */
    private final float[] mean = new float[crop * crop];

    /** The gradient of that sum. */
    private final float[] sumGradient = new float[crop * crop];

    private final float[] windowGradient = new float[side * side];
    private float error;

    Crops(Weights weights, TrainingBatch batch) {
      super(weights, batch);
      this.window = weights.matrix(NetworkSpec.WINDOW).row(0);
      for (int i = 0; i < window.length; i++) {
        window[i] = (float) StrictMath.exp(window[i]);
      }
      this.windowOffset = weights.spec().block(NetworkSpec.WINDOW).offset();
      this.coverage = coverage(window);
    }

    @Override
    public void observe(int row, LayerActivation code) {
      int patch = row % group();
      if (patch == 0) {
        Arrays.fill(mean, 0);
      }
      float[] residual = residuals[patch];
      residual(row, code, residual);
      for (int y = 0, at = corner(patch); y < side; y++, at += crop - side) {
        for (int i = y * side; i < (y + 1) * side; i++) {
          mean[at++] += window[i] * residual[i];
        }
      }
      if (patch == group() - 1) {
        average();
      }
    }

    private void average() {
      double sum = 0;
      for (int pixel = 0; pixel < mean.length; pixel++) {
        mean[pixel] /= coverage[pixel];
        sum += pixelWeights[pixel] * mean[pixel] * mean[pixel];
        sumGradient[pixel] = 2 * pixelWeights[pixel] * mean[pixel] / coverage[pixel];
      }
      error = (float) sum;
    }

    @Override
    float measure(int row, LayerActivation code) {
      int patch = row % group();
      float[] residual = residuals[patch];
      for (int y = 0, at = corner(patch); y < side; y++, at += crop - side) {
        for (int i = y * side; i < (y + 1) * side; i++, at++) {
          rowGradient[i] = window[i] * sumGradient[at];
          windowGradient[i] += rowGradient[i] * (residual[i] - mean[at]);
        }
      }

      return error / group();
    }

    @Override
    public void drainTo(float[] gradient) {
      super.drainTo(gradient);
      Kernels.addScaled(1, windowGradient, 0, gradient, windowOffset, windowGradient.length);
    }
  }

  @Override
  public Value of(Tensor codes, Tensor targets, DenseWeights weights) {
    Tensor window = weights.get(NetworkSpec.WINDOW).exp();
    Tensor residuals = codes.product(weights.get(NetworkSpec.DECODER)).minus(targets);
    Tensor mean =
        assemble(residuals.times(window))
            .over(assemble(window.times(Tensor.filled(group(), 1, 1))));
    return new Value(mean.times(Tensor.of(pixelWeights)).dot(mean));
  }

  /** Sums patches into crops, one to a row. These are transposed, to which the loss is blind. */
  private Tensor assemble(Tensor patches) {
    int crops = patches.rows / group();
    int line = across * side;
    float[][] placement = new float[line][crop]; // Where a line of patches falls in the crop.
    IntStream.range(0, line).forEach(i -> placement[i][i / side * stride + i % side] = 1);
    Tensor tiled = swap(patches.reshape(crops * across), across, side).reshape(crops * line);
    Tensor turned = swap(tiled.product(Tensor.of(placement)).reshape(crops), line, crop);
    return turned.reshape(crops * crop).product(Tensor.of(placement)).reshape(crops);
  }

  /** Takes each row as a table of runs of values, and transposes that table. */
  private static Tensor swap(Tensor tables, int rows, int columns) {
    int run = tables.columns / (rows * columns);
    return tables.gather(
        IntStream.range(0, tables.columns)
            .map(i -> (i / run % rows * columns + i / run / rows) * run + i % run));
  }
}
