package io.sparsefold.models.internal;

import io.sparsefold.core.internal.Require;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The reconstruction errors of held-out training rows, against which new rows are judged.
 *
 * @param quantiles evenly spaced from the least error to the largest; none if they are not known
 */
public record ErrorDistribution(List<Double> quantiles) {
  /** That of a model of version 0.1.0, or of one that had too few rows to hold any out. */
  public static final ErrorDistribution UNKNOWN = new ErrorDistribution(List.of());

  /** With fewer rows, the upper quantiles are mostly chance. */
  private static final int MIN_ROWS = 20;

  private static final int MAX_QUANTILES = 201;

  /** Checks that the quantiles rise. */
  public ErrorDistribution {
    quantiles = List.copyOf(quantiles);
    boolean rising =
        quantiles.stream().filter(Double::isFinite).sorted().toList().equals(quantiles);
    Require.that(
        rising && quantiles.size() != 1, "the held-out errors", "finite and rising", quantiles);
  }

  /** The distribution of some rows' squared errors. */
  public static ErrorDistribution of(double[] errors) {
    List<Double> sorted = Arrays.stream(errors).filter(Double::isFinite).sorted().boxed().toList();
    if (sorted.size() < MIN_ROWS) {
      return UNKNOWN;
    }
    ErrorDistribution all = new ErrorDistribution(sorted);
    int count = Math.min(MAX_QUANTILES, sorted.size());
    return new ErrorDistribution(
        IntStream.range(0, count)
            .mapToObj(i -> (double) (float) all.quantile(100.0 * i / (count - 1)))
            .toList());
  }

  /** Whether any errors are recorded. */
  public boolean isKnown() {
    return !quantiles.isEmpty();
  }

  /** The error at a percentile. */
  public double quantile(double percentile) {
    double place = percentile / 100 * (quantiles.size() - 1);
    int below = Math.min((int) place, quantiles.size() - 2);
    return quantiles.get(below)
        + (place - below) * (quantiles.get(below + 1) - quantiles.get(below));
  }

  /** The percentile of an error, from 0 to 100, or NaN. Equal errors share their middle rank. */
  public double percentile(double error) {
    int last = quantiles.size() - 1;
    if (!isKnown()) {
      return Double.NaN;
    }
    int less = countBelow(error);
    int upTo = countBelow(Math.nextUp(error));
    if (upTo > less) {
      return 50.0 * (less + upTo - 1) / last;
    } else if (less == 0 || less > last) {
      return less == 0 ? 0 : 100;
    }
    double below = quantiles.get(less - 1);
    return 100 * (less - 1 + (error - below) / (quantiles.get(less) - below)) / last;
  }

  /** The same distribution, with every error multiplied by a factor. */
  public ErrorDistribution times(double factor) {
    return new ErrorDistribution(quantiles.stream().map(error -> error * factor).toList());
  }

  /** The mixture of this distribution and another, which has the given share of the weight. */
  public ErrorDistribution mixedWith(ErrorDistribution other, double share) {
    if (!isKnown() || !other.isKnown()) {
      return isKnown() ? this : other;
    }
    int draws = 10 * MAX_QUANTILES;
    int others = (int) Math.round(share * draws);
    return of(DoubleStream.concat(spread(draws - others), other.spread(others)).toArray());
  }

  private DoubleStream spread(int count) {
    return IntStream.range(0, count).mapToDouble(i -> quantile(100 * (i + 0.5) / count));
  }

  private int countBelow(double error) {
    int low = 0;
    int high = quantiles.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (quantiles.get(middle) >= error) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
