package io.sparsefold.images.internal.restore;

import io.sparsefold.core.internal.Plane;
import java.util.ArrayList;
import java.util.List;

/** PSNR and SSIM of images that run from 0 to 255, as scikit-image computes them by default. */
final class ImageQuality {
  private static final double WHITE = 255;
  private static final int WINDOW = 7;
  private static final double C1 = 0.01 * WHITE * 0.01 * WHITE;
  private static final double C2 = 0.03 * WHITE * 0.03 * WHITE;

  private final List<Windows> channels = new ArrayList<>();
  private double squaredError;
  private long pixels;
  private double similarity;
  private long windows;

  /** Takes the next lines of an image, and those of the clean one, whose holes do not count. */
  ImageQuality add(List<Plane> image, List<Plane> clean) {
    for (int channel = 0; channel < image.size(); channel++) {
      int width = image.get(channel).width();

      float[] truth = clean.get(channel).pixels();
      if (channel == channels.size()) {
        channels.add(new Windows(width));
      }
      for (int at = 0; at < truth.length; at += width) {
        channels.get(channel).add(image.get(channel).pixels(), truth, at);
      }
    }
    return this;
  }

  /** The peak signal-to-noise ratio in dB, over all channels. It is infinite for equal images. */
  double psnr() {
    return 10 * Math.log10(WHITE * WHITE * (double) pixels / squaredError);
  }

  /** The mean structural similarity (Wang et al. 2004) of all 7×7 windows; NaN if none fits. */
  double ssim() {
    return similarity / (double) windows;
  }

  /**
   * The last lines of one channel, as a, b, a² + b², ab and whether it is a hole, for each pixel.
   */
  private final class Windows {
    private final double[][][] lines;
    private final double[][] columns;
    private int count;

    Windows(int width) {
      lines = new double[WINDOW][5][width];
      columns = new double[5][width];
    }

    void add(float[] image, float[] clean, int at) {
      double[][] line = lines[count++ % WINDOW];
      double[] sums = new double[5];
      for (int x = 0; x < columns[0].length; x++) {
        double a = image[at + x];
        double b = clean[at + x];
        squaredError += Double.isNaN(b) ? 0 : (a - b) * (a - b);
        pixels += Double.isNaN(b) ? 0 : 1;
        double[] terms =
            Double.isNaN(b)
                ? new double[] {0, 0, 0, 0, 1}
                : new double[] {a, b, a * a + b * b, a * b, 0};
        for (int k = 0; k < terms.length; k++) {
          columns[k][x] += terms[k] - line[k][x];
          line[k][x] = terms[k];
          sums[k] += columns[k][x] - (x < WINDOW ? 0 : columns[k][x - WINDOW]);
        }
        if (count >= WINDOW && x >= WINDOW - 1 && sums[4] == 0) {
          similarity += similarity(sums);
          windows++;
        }
      }
    }
  }

  private static double similarity(double[] sums) {
    int n = WINDOW * WINDOW;
    double product = sums[0] / n * sums[1] / n;
    double squares = (sums[0] * sums[0] + sums[1] * sums[1]) / n / n;
    double variances = (sums[2] - n * squares) / (n - 1);
    double covariance = (sums[3] - n * product) / (n - 1);
    return (2 * product + C1) * (2 * covariance + C2) / ((squares + C1) * (variances + C2));
  }
}
