package io.sparsefold.workflows.internal.restore;

import io.sparsefold.core.internal.Plane;
import java.util.List;
import java.util.stream.IntStream;

/** PSNR and SSIM of images that run from 0 to 255, as scikit-image computes them by default. */
public final class ImageQuality {
  private static final double WHITE = 255;
  private static final int WINDOW = 7;
  private static final double C1 = 0.01 * WHITE * 0.01 * WHITE;
  private static final double C2 = 0.03 * WHITE * 0.03 * WHITE;

  private ImageQuality() {}

  /** The peak signal-to-noise ratio in dB, over all channels. It is infinite for equal images. */
  public static double psnr(List<Plane> image, List<Plane> clean) {
    double sum = 0;
    long count = 0;
    for (int channel = 0; channel < image.size(); channel++) {
      float[] a = image.get(channel).pixels();
      float[] b = clean.get(channel).pixels();
      for (int i = 0; i < a.length; i++, count++) {
        sum += ((double) a[i] - b[i]) * ((double) a[i] - b[i]);
      }
    }
    return 10 * Math.log10(WHITE * WHITE * count / sum);
  }

  /** The mean structural similarity (Wang et al. 2004) of all 7×7 windows; NaN if none fits. */
  public static double ssim(List<Plane> image, List<Plane> clean) {
    return IntStream.range(0, image.size())
        .mapToDouble(channel -> ssim(image.get(channel), clean.get(channel)))
        .average()
        .orElseThrow();
  }

  private static double ssim(Plane a, Plane b) {
    int width = a.width();
    double total = 0;
    long windows = 0;
    // For each column, the sums of a, b, a² + b² and ab over the last rows.
    double[][] columns = new double[4][width];
    double[] sums = new double[4];
    for (int y = 0; y < a.height(); y++) {
      addRow(a, b, y, 1, columns);
      if (y < WINDOW - 1) {
        continue;
      }
      for (int x = 0; x + WINDOW <= width; x++, windows++) {
        for (int k = 0; k < sums.length; k++) {
          sums[k] = 0;
          for (int i = x; i < x + WINDOW; i++) {
            sums[k] += columns[k][i];
          }
        }
        total += similarity(sums);
      }
      addRow(a, b, y - WINDOW + 1, -1, columns);
    }
    return total / windows;
  }

  private static void addRow(Plane a, Plane b, int y, int sign, double[][] columns) {
    for (int x = 0; x < a.width(); x++) {
      double one = a.pixels()[y * a.width() + x];
      double other = b.pixels()[y * a.width() + x];
      columns[0][x] += sign * one;
      columns[1][x] += sign * other;
      columns[2][x] += sign * (one * one + other * other);
      columns[3][x] += sign * one * other;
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
