package io.sparsefold.models.internal;

import io.sparsefold.core.internal.Require;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The errors or scores of held-out training rows, against which new rows are judged.
 *
 * @param quantiles at evenly spaced percentiles from 0 to 100; none if they are not known
 */
public record ErrorDistribution(List<Double> quantiles) {
  /** That of a model of format 1, or of one that had too few rows to hold any out. */
  public static final ErrorDistribution UNKNOWN = new ErrorDistribution(List.of());

  private static final int MIN_ROWS = 5;
  private static final int MAX_QUANTILES = 201;

  /** The share of new rows that the last quantile, which counts as 100, leaves above it. */
  private static final double BEYOND = 0.001;

  /** Checks that the quantiles rise. */
  public ErrorDistribution {
    quantiles = List.copyOf(quantiles);
    boolean rising =
        quantiles.stream().filter(Double::isFinite).sorted().toList().equals(quantiles);
    Require.that(
        rising && quantiles.size() != 1, "the held-out errors", "finite and rising", quantiles);
  }

  /**
   * The distribution of new rows' values, estimated from some. A new row exceeds the largest of n
   * with a chance of 1 in n + 1, so higher quantiles follow an exponential tail that is fitted to
   * the top fifth.
   */
  public static ErrorDistribution of(double[] values) {
    List<Double> sorted = Arrays.stream(values).filter(Double::isFinite).sorted().boxed().toList();
    int count = sorted.size();
    if (count < MIN_ROWS) {
      return UNKNOWN;
    }
    ErrorDistribution all = new ErrorDistribution(sorted);
    int top = Math.max(2, Math.min(count / 5, 20));
    double tail =
        sorted.subList(count - top, count).stream()
            .mapToDouble(value -> value - sorted.get(count - top - 1))
            .average()
            .orElse(0);
    DoubleUnaryOperator quantile =
        share -> {
          double rank = share * (count + 1);
          return rank <= count
              ? all.quantile(100 * Math.max(0, rank - 1) / (count - 1))
              : sorted.get(count - 1) - tail * Math.log((1 - share) * (count + 1));
        };
    return new ErrorDistribution(
        IntStream.range(0, MAX_QUANTILES)
            .mapToDouble(i -> Math.min(1 - BEYOND, i / (MAX_QUANTILES - 1.0)))
            .map(quantile)
            .mapToObj(value -> (double) (float) value)
            .toList());
  }

  /**
   * The same distribution, stretched by so much in all, so that rounding cannot carry a value past
   * equal ones.
   */
  public ErrorDistribution widened(double amount) {
    int last = quantiles.size() - 1;
    return new ErrorDistribution(
        IntStream.rangeClosed(0, last)
            .mapToObj(i -> quantiles.get(i) + amount * (i - last / 2.0) / last)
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
