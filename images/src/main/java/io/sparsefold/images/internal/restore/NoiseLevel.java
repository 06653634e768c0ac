package io.sparsefold.images.internal.restore;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.teacher.internal.SymmetricEigen;
import java.util.Arrays;
import java.util.List;

/** Estimates the standard deviation of white noise, and undoes what clipping does to its mean. */
final class NoiseLevel {
  private static final int MAX_SIDE = 7;
  private static final int MAX_PATCHES = 40_000;

  /** A covariance needs this many patches for each of a patch's pixels. */
  private static final int PATCHES_PER_PIXEL = 30;

  private static final float WHITE = 255;
  private static final int LEVELS = 1024;

  private NoiseLevel() {}

  /**
   * The method of Chen, Zhu and Heng (2015): the smallest eigenvalues of the patches' covariance
   * are the noise's, and larger ones are left out until the mean of the rest is their median.
   * Patches that have holes or are flat do not count, and where few are left, they get smaller.
   */
  static double estimate(List<Plane> crops, ExecutionContext context) {
    for (int side = MAX_SIDE; side >= 2; side--) {
      float[][] patches = PatchDictionary.draw(crops, side, MAX_PATCHES, 0);
      if (patches.length >= (side == 2 ? 1 : PATCHES_PER_PIXEL) * side * side) {
        return Math.sqrt(Math.max(0, noiseVariance(DenseMatrix.of(patches), context)));
      }
    }
    return 0;
  }

  private static double noiseVariance(DenseMatrix patches, ExecutionContext context) {
    int width = patches.columns();
    double[] values =
        SymmetricEigen.ofProduct(patches, patches, new float[width], context.quiet()).values();
    int end = width - 1; // The last is that of the mean, which was taken off.
    for (int first = 0; ; first++) {
      double mean = Arrays.stream(values, first, end).average().orElse(0);
      if (first >= end - 1 || mean <= values[(first + end - 1) / 2]) {
        return mean / patches.rows();
      }
    }
  }

  /**
   * Noise that was clipped to black and white leaves dark areas too light, and light ones too dark.
   * This maps each pixel back through the mean of such noise.
   */
  static void unclip(float[] pixels, double noise) {
    double[] means = new double[LEVELS + 1];
    for (int i = 0; i <= LEVELS; i++) {
      double level = (double) WHITE * i / LEVELS;
      means[i] = positiveMean(level, noise) - positiveMean(level - WHITE, noise);
    }
    for (int i = 0; i < pixels.length; i++) {
      int found = Arrays.binarySearch(means, pixels[i]);
      int below = Math.max(0, Math.min(LEVELS - 1, found >= 0 ? found : -found - 2));
      double share = (pixels[i] - means[below]) / (means[below + 1] - means[below]);
      pixels[i] = (float) ((below + share) * WHITE / LEVELS);
    }
  }

  /** The mean of max(0, x + noise), by the midpoint rule. */
  private static double positiveMean(double x, double noise) {
    double sum = 0;
    double mass = 0;
    for (int i = -50; i <= 50; i++) {
      double density = StrictMath.exp(-i * i / 200.0);
      sum += density * Math.max(0, x + noise * i / 10);
      mass += density;
    }
    return sum / mass;
  }
}
