package io.sparsefold.teacher.internal.preparation;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.ImageShape;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The usual values of each column of some dense rows, and what they say about the columns' units.
 */
final class ColumnScales {
  private static final int SAMPLED_ROWS = 1024;
  private static final int SAMPLED_VALUES = 1 << 17;

  /** The share of the values at either end that do not count as usual. */
  private static final double UNUSUAL = 0.02;

  /** A value this many usual ranges away is a mistake, or as good as one. */
  private static final double FAR_OUT = 50;

  /** Pixels, spectra and embeddings have at least so many columns. */
  private static final int NARROW = 8;

  /**
   * From so many columns on, they are more likely an embedding's, whose scales may differ widely.
   */
  private static final int WIDE = 64;

  /** Some of the rows, with each gap filled by its column's median. */
  private final DenseMatrix sample;

  private final double[] means;
  private final double[] low;
  private final double[] high;

  /** The columns that are not all but zero. */
  private final int[] live;

  /** Measures rows, which may have gaps. */
  ColumnScales(DenseMatrix rows) {
    int count = Math.min(SAMPLED_ROWS, Math.max(128, SAMPLED_VALUES / rows.columns()));
    float[][] some =
        rows.select(Shuffle.sample(rows.rows(), count, new SplittableRandom(0))).array();
    low = new double[rows.columns()];
    high = new double[rows.columns()];
    float[] medians = new float[rows.columns()];
    for (int j = 0; j < low.length; j++) {
      double[] sorted = Moments.known(some, j).sorted().toArray();
      if (sorted.length > 0) {
        int cut = sorted.length < 20 ? 0 : (int) Math.ceil(UNUSUAL * sorted.length);
        low[j] = sorted[cut];
        high[j] = sorted[sorted.length - 1 - cut];
        medians[j] = (float) sorted[sorted.length / 2];
      }
    }
    sample = RowOps.map(DenseMatrix.of(some), row -> Gaps.filled(row, medians));
    means = Moments.of(sample).means();
    live = IntStream.range(0, low.length).filter(j -> size(j) > 0).toArray();
  }

  /**
   * Whether the columns are a table's, in unlike units, and not pixels, a spectrum, counts or an
   * embedding.
   *
   * @param named whether the columns have names of their own, and not just numbers
   */
  boolean areUnlike(boolean named) {
    if (low.length <= 3 || live.length == 0) {
      return true;
    }
    if (areCounts()) {
      return false;
    }
    if (low.length < NARROW) {
      return true;
    }
    // An embedding's values lie around zero, or reach down to it.
    long offset = Arrays.stream(live).filter(j -> range(j) < 0.8 * size(j)).count();
    double allowed = named || low.length < WIDE || 2 * offset > live.length ? 4 : 100;
    double variation =
        Arrays.stream(live).mapToDouble(j -> Math.pow(range(j) / 4, 2)).sum()
            / Arrays.stream(live).mapToDouble(j -> size(j) * size(j)).sum();
    boolean differ =
        ratio(this::size, named) > allowed
            || ratio(this::range, named) > allowed
            || variation < 0.005;
    return differ && !areSignal();
  }

  /** Whether a row has a value so far out that it alone would set its column's scale. */
  boolean isFarOut(float[] row) {
    for (int j : live) {
      if (range(j) > 0 && Math.max(low[j] - row[j], row[j] - high[j]) > FAR_OUT * range(j)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Counts, or weights made from them, reach down to 0, and their sizes fall off without a jump.
   */
  private boolean areCounts() {
    long zeros = 0;
    boolean whole = true;
    for (float[] row : sample.array()) {
      for (float value : row) {
        if (value < 0) {
          return false;
        }
        zeros += value == 0 ? 1 : 0;
        whole &= value == Math.rint(value);
      }
    }
    double[] sizes = Arrays.stream(live).mapToDouble(this::size).sorted().toArray();
    boolean jumps =
        (low.length < WIDE / 2 && sizes[sizes.length - 1] > 16 * sizes[sizes.length / 4])
            || IntStream.range(Math.max(1, sizes.length / 4), sizes.length)
                .anyMatch(i -> sizes[i] > 8 * sizes[i - 1]);
    boolean mostReachZero = 2 * Arrays.stream(low).filter(value -> value == 0).count() > low.length;
    return !jumps
        && (2 * zeros > (long) sample.rows() * sample.columns() || (whole && mostReachZero));
  }

  /** In a picture, a spectrum or a window of time, a column is much like the next. */
  private boolean areSignal() {
    if (low.length >= WIDE && roughness() < 0.3) {
      return true;
    }
    double[] steps =
        IntStream.range(1, live.length)
            .mapToDouble(i -> Math.abs(Math.log(size(live[i]) / size(live[i - 1]))))
            .sorted()
            .toArray();
    if (steps.length == 0 || steps[steps.length / 2] > Math.log(1.25)) {
      return ImageShape.of(sample).isPresent();
    }
    double[] correlations =
        IntStream.range(1, live.length)
            .mapToDouble(i -> correlation(live[i - 1], live[i]))
            .sorted()
            .toArray();
    boolean smooth = low.length >= WIDE || steps[steps.length - 1] < Math.log(3);
    return (smooth && correlations[correlations.length / 2] > 0.7)
        || ImageShape.of(sample).isPresent();
  }

  /**
   * The largest of a figure over the smallest. An embedding may have a few huge or dead columns.
   */
  private double ratio(IntToDoubleFunction figure, boolean named) {
    double[] sorted =
        Arrays.stream(live).mapToDouble(figure).filter(value -> value > 0).sorted().toArray();
    int cut = named ? 0 : sorted.length / WIDE;
    return sorted.length == 0 ? 1 : sorted[sorted.length - 1 - cut] / sorted[4 * cut];
  }

  /**
   * The variance of the steps from each column to the next, over that of the columns. Peaks
   * outweigh the noise between them.
   */
  private double roughness() {
    double steps =
        IntStream.range(1, low.length)
            .mapToDouble(
                j -> covariance(j, j) + covariance(j - 1, j - 1) - 2 * covariance(j - 1, j))
            .sum();
    return steps / IntStream.range(0, low.length).mapToDouble(j -> covariance(j, j)).sum();
  }

  private double correlation(int one, int other) {
    double product = covariance(one, other);
    return product == 0 ? 0 : product / Math.sqrt(covariance(one, one) * covariance(other, other));
  }

  private double covariance(int one, int other) {
    return Arrays.stream(sample.array())
        .mapToDouble(row -> (row[one] - means[one]) * (row[other] - means[other]))
        .average()
        .orElse(0);
  }

  private double size(int column) {
    return Math.max(Math.abs(low[column]), Math.abs(high[column]));
  }

  private double range(int column) {
    return high[column] - low[column];
  }
}
