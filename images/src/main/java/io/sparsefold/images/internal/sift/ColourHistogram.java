package io.sparsefold.images.internal.sift;

import io.sparsefold.data.internal.images.DecodedImage;
import java.util.List;

/**
 * The colours that SIFT cannot see: a histogram of chroma for the whole image and for each quarter.
 * Grey has no bin, so a grey image gives zeros, and is classified by its shapes alone.
 */
final class ColourHistogram {
  /** The bins on each side of grey, along red − green and along yellow − blue. */
  private static final int REACH = 4;

  private static final int SIDE = 2 * REACH + 1;
  private static final int BINS = SIDE * SIDE;

  static final int WIDTH = (1 + 4) * BINS;

  /** The length that it has for a vivid image, beside pooled codes of length 1. */
  private static final double WEIGHT = 0.5;

  private ColourHistogram() {}

  /** The square roots of the bins' shares. A pixel is spread over the four nearest bins. */
  static float[] of(DecodedImage image) {
    List<float[]> rgb = image.onWhite().channels();
    double[] counts = new double[WIDTH];
    for (int i = 0; rgb.size() == 3 && i < rgb.get(0).length; i++) {
      double red = place(rgb.get(0)[i] - rgb.get(1)[i]);
      double yellow = place((rgb.get(0)[i] + rgb.get(1)[i]) / 2 - rgb.get(2)[i]);
      int quarter =
          2 * (2 * (i / image.width()) / image.height()) + 2 * (i % image.width()) / image.width();
      for (int a = (int) red; a <= Math.ceil(red); a++) {
        for (int b = (int) yellow; b <= Math.ceil(yellow); b++) {
          double share =
              a == REACH && b == REACH ? 0 : (1 - Math.abs(red - a)) * (1 - Math.abs(yellow - b));
          counts[a * SIDE + b] += share;
          counts[(1 + quarter) * BINS + a * SIDE + b] += share;
        }
      }
    }
    float[] roots = new float[WIDTH];
    for (int k = 0; k < WIDTH; k++) {
      roots[k] = (float) (WEIGHT * Math.sqrt(counts[k] / 2 / rgb.get(0).length));
    }
    return roots;
  }

  /** Where a difference of two channels lies among the bins. */
  private static double place(float difference) {
    return REACH * (1 + Math.max(-1, Math.min(1, difference / 255.0)));
  }
}
