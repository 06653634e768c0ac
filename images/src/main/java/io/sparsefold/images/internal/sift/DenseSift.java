package io.sparsefold.images.internal.sift;

import boofcv.abst.filter.derivative.ImageGradient;
import boofcv.alg.feature.dense.DescribeDenseSiftAlg;
import boofcv.alg.filter.blur.BlurImageOps;
import boofcv.alg.filter.misc.AverageDownSampleOps;
import boofcv.factory.filter.derivative.FactoryDerivative;
import boofcv.struct.feature.TupleDesc_F64;
import boofcv.struct.image.GrayF32;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Plane;
import java.util.stream.IntStream;

/**
 * SIFT descriptors (Lowe 2004) of an image's 16 × 16 patches, every 8 pixels, by BoofCV. As in Gao
 * et al. (2010), the image is first shrunk to at most 300 pixels a side.
 */
final class DenseSift {
  static final int WIDTH = 128;
  static final int PATCH = 16;

  private static final int STEP = 8;
  private static final int LONGEST_SIDE = 300;
  private static final int CELLS = 4;
  private static final int BINS = 8;
  private static final double BLUR = 0.8;

  /** A gradient below this, in grey levels, is rounding error, which scaling would blow up. */
  private static final float FLAT = 1e-3f;

  private final DescribeDenseSiftAlg<GrayF32> sift = new Descriptor();
  private final int width;
  private final int height;
  private final int across;
  private final int down;

  /** Takes the gradients of an image. */
  DenseSift(Plane grey) {
    GrayF32 image = BlurImageOps.gaussian(fitted(grey), null, BLUR, -1, null);
    this.width = image.width;
    this.height = image.height;
    this.across = (width - PATCH) / STEP + 1;
    this.down = (height - PATCH) / STEP + 1;
    GrayF32 horizontal = image.createSameShape();
    GrayF32 vertical = image.createSameShape();
    ImageGradient<GrayF32, GrayF32> gradient = FactoryDerivative.three(GrayF32.class, null);
    gradient.process(image, horizontal, vertical);
    sift.setImageGradient(horizontal, vertical);
  }

  /** The number of patches, which is at least 1. */
  int patches() {
    return across * down;
  }

  /** Where a patch's centre lies, from 0 at the left to 1 at the right. */
  double left(int patch) {
    return centre(patch % across, width) / (double) width;
  }

  /** Where a patch's centre lies, from 0 at the top to 1 at the bottom. */
  double top(int patch) {
    return centre(patch / across, height) / (double) height;
  }

  /** The descriptor of every patch. */
  DenseMatrix describe() {
    return describe(IntStream.range(0, patches()).toArray());
  }

  /** The descriptors of some patches: of length 1, or all zero where a patch is flat. */
  DenseMatrix describe(int[] patches) {
    TupleDesc_F64 descriptor = new TupleDesc_F64(WIDTH);
    float[][] rows = new float[patches.length][WIDTH];
    for (int i = 0; i < patches.length; i++) {
      int patch = patches[i];
      sift.computeDescriptor(
          centre(patch % across, width), centre(patch / across, height), descriptor);
      for (int k = 0; k < WIDTH; k++) {
        rows[i][k] = (float) descriptor.data[k];
      }
    }
    return DenseMatrix.of(rows, WIDTH);
  }

  private static int centre(int place, int side) {
    return (side - PATCH) % STEP / 2 + PATCH / 2 + STEP * place;
  }

  /** Shrinks a large image, and repeats the edge of one that is smaller than a patch. */
  private static GrayF32 fitted(Plane grey) {
    GrayF32 image = new GrayF32(Math.max(PATCH, grey.width()), Math.max(PATCH, grey.height()));
    for (int y = 0; y < image.height; y++) {
      int row = grey.width() * Math.min(y, grey.height() - 1);
      for (int x = 0; x < image.width; x++) {
        image.unsafe_set(x, y, grey.pixels()[row + Math.min(x, grey.width() - 1)]);
      }
    }
    double scale = LONGEST_SIDE / (double) Math.max(image.width, image.height);
    if (scale >= 1) {
      return image;
    }
    GrayF32 small =
        new GrayF32(
            Math.max(PATCH, (int) Math.round(scale * image.width)),
            Math.max(PATCH, (int) Math.round(scale * image.height)));
    AverageDownSampleOps.down(image, small);
    return small;
  }

  /** BoofCV's descriptor, which here visits only the eight bins that a pixel can fall in. */
  static final class Descriptor extends DescribeDenseSiftAlg<GrayF32> {
    Descriptor() {
      super(PATCH / CELLS, CELLS, BINS, 0.5, 0.2, STEP, STEP, GrayF32.class);
    }

    @Override
    protected void trilinearInterpolation(
        float weight, float x, float y, double angle, TupleDesc_F64 descriptor) {
      if (weight < FLAT) {
        return;
      }
      double turn = angle * (BINS / (2 * Math.PI));
      int bin = (int) turn;
      double upper = turn - bin;
      for (int row = (int) y; row < Math.min(CELLS, (int) y + 2); row++) {
        for (int column = (int) x; column < Math.min(CELLS, (int) x + 2); column++) {
          double share = weight * (1.0 - Math.abs(y - row)) * (1.0 - Math.abs(x - column));
          int cell = (row * CELLS + column) * BINS;
          descriptor.data[cell + bin % BINS] += share * (1 - upper);
          descriptor.data[cell + (bin + 1) % BINS] += share * upper;
        }
      }
    }
  }
}
