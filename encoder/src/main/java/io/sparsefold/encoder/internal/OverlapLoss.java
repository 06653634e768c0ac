package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.nd4j.Nd4jBatch;
import io.sparsefold.encoder.internal.nd4j.Ops;
import io.sparsefold.encoder.internal.nd4j.Ops.Transpose;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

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
  private @Nullable Constants constants;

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
    return new Crops(weights, Objects.requireNonNull(batch.clean()));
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
  private final class Crops implements Rows {
    private final FusedDecoder decoder;
    private final DenseMatrix clean;
    private final float[] window;
    private final int windowOffset;
    private final float[] coverage;
    private final float[][] residuals = new float[group()][side * side];

    /** The weighted sum of the patches' residuals, and once the crop is whole, their mean. */
    private final float[] mean = new float[crop * crop];

    /** The gradient of that sum. */
    private final float[] sumGradient = new float[crop * crop];

    private final float[] rowGradient = new float[side * side];
    private final float[] windowGradient = new float[side * side];
    private float error;

    Crops(Weights weights, DenseMatrix clean) {
      this.decoder = new FusedDecoder(weights);
      this.clean = clean;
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
      decoder.residual(code, clean.row(row), residual);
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
    public float add(int row, LayerActivation code, float[] codeGradient) {
      int patch = row % group();
      float[] residual = residuals[patch];
      for (int y = 0, at = corner(patch); y < side; y++, at += crop - side) {
        for (int i = y * side; i < (y + 1) * side; i++, at++) {
          rowGradient[i] = window[i] * sumGradient[at];
          windowGradient[i] += rowGradient[i] * (residual[i] - mean[at]);
        }
      }
      decoder.backward(code, rowGradient, codeGradient);
      return error / group();
    }

    @Override
    public void drainTo(float[] gradient) {
      decoder.drainTo(gradient);
      Kernels.addScaled(1, windowGradient, 0, gradient, windowOffset, windowGradient.length);
    }
  }

  @Override
  public Value of(
      INDArray codes, Nd4jBatch batch, ParameterBlocks weights, ParameterBlocks gradients) {
    Constants fixed = constants(codes);
    INDArray decoder = weights.get(NetworkSpec.DECODER);
    INDArray window = Ops.exp(weights.get(NetworkSpec.WINDOW));
    INDArray residual = Ops.product(codes, decoder, Transpose.NONE);
    Ops.subtract(residual, Objects.requireNonNull(batch.clean()), residual);
    INDArray work = Ops.zeros(residual, residual.shape());
    INDArray coverage = assemble(Ops.add(work, window, work), fixed.placement());
    INDArray mean = assemble(Ops.multiply(residual, window, work), fixed.placement());
    Ops.divide(mean, coverage, mean);
    INDArray weighted = Ops.multiply(mean, fixed.pixelWeights(), Ops.like(mean));
    INDArray error = Ops.dot(weighted, mean);
    Ops.divide(Ops.scale(weighted, 2, weighted), coverage, weighted);
    INDArray rowGradient = Ops.multiply(cut(weighted, fixed.placement()), window, work);
    Ops.subtract(residual, cut(mean, fixed.placement()), residual);
    INDArray windowGradient = gradients.get(NetworkSpec.WINDOW);
    Ops.multiply(residual, rowGradient, residual);
    Ops.add(windowGradient, Ops.sum(residual, 0, Ops.like(window)), windowGradient);
    Ops.addProduct(1, codes, rowGradient, Transpose.LEFT, gradients.get(NetworkSpec.DECODER));
    return new Value(error, Ops.product(rowGradient, decoder, Transpose.RIGHT));
  }

  /** Sums patches, one to a row, into crops, one to a row. */
  private INDArray assemble(INDArray patches, INDArray placement) {
    long crops = patches.rows() / group();
    INDArray tiled = patches.reshape('c', crops * across, across, side, side).permute(0, 2, 1, 3);
    return bothSides(tiled.dup('c'), crops, placement, Transpose.NONE)
        .reshape('c', crops, (long) crop * crop);
  }

  /** The transpose of {@link #assemble}. */
  private INDArray cut(INDArray images, INDArray placement) {
    long crops = images.rows();
    INDArray tiled = bothSides(images, crops, placement, Transpose.RIGHT);
    return tiled
        .reshape('c', crops * across, side, across, side)
        .permute(0, 2, 1, 3)
        .dup('c')
        .reshape('c', crops * group(), (long) side * side);
  }

  /** PᵀXP, or PXPᵀ, for each of some square matrices X. */
  private static INDArray bothSides(
      INDArray squares, long count, INDArray matrix, Transpose transpose) {
    long from = matrix.size(transpose == Transpose.NONE ? 0 : 1);
    long to = matrix.length() / from;
    INDArray half = Ops.product(squares.reshape('c', count * from, from), matrix, transpose);
    INDArray turned = half.reshape('c', count, from, to).permute(0, 2, 1).dup('c');
    INDArray whole = Ops.product(turned.reshape('c', count * to, from), matrix, transpose);
    return whole.reshape('c', count, to, to).permute(0, 2, 1).dup('c');
  }

  /** Copies the constants to the device at the first step, outside any workspace. */
  private Constants constants(INDArray like) {
    if (constants == null) {
      float[][] placement = new float[across * side][crop];
      for (int i = 0; i < placement.length; i++) {
        placement[i][i / side * stride + i % side] = 1;
      }
      constants =
          new Constants(
              Nd4j.createFromArray(placement).castTo(like.dataType()).detach(),
              Nd4j.createFromArray(new float[][] {pixelWeights}).castTo(like.dataType()).detach());
    }
    return constants;
  }

  /** The placement has a one where a line of patches, laid side by side, falls in the crop. */
  private record Constants(INDArray placement, INDArray pixelWeights) {}
}
