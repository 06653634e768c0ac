package io.sparsefold.core.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The shape of the images that rows hold, line after line. It is read off the values: a pixel is
 * much like the next one and like the one a line below, and less like the one half a line on.
 */
public record ImageShape(int width, int height) {
  private static final int MIN_SIDE = 6;
  private static final int MAX_ASPECT = 3;
  private static final int SAMPLED_VALUES = 1 << 20;

  /** How unlike adjacent pixels may be, where unrelated ones score 1. */
  private static final double ADJACENT = 0.7;

  /** How unlike they may be, as a share of the score of pixels half a line apart. */
  private static final double DIP = 0.75;

  /** The shape that a dataset states, or else the one that its rows look like. */
  public static Optional<ImageShape> of(Dataset data) {
    List<Integer> sizes = data.rowShape();
    boolean stated = sizes.size() == 2 && sizes.get(0) > 1 && sizes.get(1) > 1;
    return stated
        ? Optional.of(new ImageShape(sizes.get(1), sizes.get(0)))
        : of(data.read().rows());
  }

  /** The shape of the rows, or none if they do not look like images. */
  public static Optional<ImageShape> of(Matrix rows) {
    int size = rows.columns();
    int[] widths = IntStream.rangeClosed(MIN_SIDE, size).filter(w -> fits(w, size)).toArray();
    if (widths.length == 0 || rows.rows() < 2) {
      return Optional.empty();
    }
    int count = Math.max(8, SAMPLED_VALUES / size);
    float[][] sample = centred(rows, Shuffle.sample(rows.rows(), count, new SplittableRandom(0)));
    if (dissimilarity(sample, 1) >= ADJACENT) {
      return Optional.empty();
    }
    return IntStream.of(widths)
        .boxed()
        .filter(
            w -> dissimilarity(sample, w) < Math.min(ADJACENT, DIP * dissimilarity(sample, w / 2)))
        .min(Comparator.comparingDouble(w -> dissimilarity(sample, w)))
        .map(w -> new ImageShape(w, size / w));
  }

  private static boolean fits(int width, int size) {
    int height = size / width;
    return size % width == 0
        && height >= MIN_SIDE
        && Math.max(width, height) <= MAX_ASPECT * Math.min(width, height);
  }

  private static float[][] centred(Matrix rows, int[] chosen) {
    float[][] sample = new float[chosen.length][rows.columns()];
    double[] means = new double[rows.columns()];
    for (int i = 0; i < chosen.length; i++) {
      rows.copyRow(chosen[i], sample[i]);
      RowOps.add(rows, chosen[i], 1.0 / chosen.length, means);
    }
    for (float[] row : sample) {
      for (int j = 0; j < means.length; j++) {
        row[j] -= (float) means[j];
      }
    }
    return sample;
  }

  /** One minus the correlation of values that lie a number of columns apart. */
  private static double dissimilarity(float[][] sample, int lag) {
    double products = 0;
    double squares = 0;
    for (float[] row : sample) {
      for (int j = lag; j < row.length; j++) {
        products += 2.0 * row[j] * row[j - lag];
        squares += (double) row[j] * row[j] + (double) row[j - lag] * row[j - lag];
      }
    }
    return squares > 0 ? 1 - products / squares : 1;
  }
}
