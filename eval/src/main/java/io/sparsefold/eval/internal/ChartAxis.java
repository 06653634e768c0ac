package io.sparsefold.eval.internal;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A linear or logarithmic scale that covers some values, with ticks at round numbers. */
record ChartAxis(boolean log, double low, double high, double[] ticks) {
  static ChartAxis covering(double[] values, boolean log) {
    double least = Arrays.stream(values).min().orElse(1);
    double most = Arrays.stream(values).max().orElse(1);
    boolean whole = Arrays.stream(values).allMatch(value -> value == Math.rint(value));
    return log ? logarithmic(least, most) : linear(least, most, whole);
  }

  /** Where a value lies: 0 at the low end, and 1 at the high one. */
  double place(double value) {
    return log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
  }

  private static ChartAxis linear(double least, double most, boolean whole) {
    double from = least > 0 && least < most / 4 ? 0 : least;
    double span = most > from ? most - from : Math.max(1, Math.abs(most));
    double power = Math.pow(10, Math.floor(Math.log10(span / 6)));
    double ratio = span / 6 / power;
    double round = power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    double step = whole ? Math.max(1, round) : round;
    double first = Math.floor(from / step + 1e-9);
    int steps = (int) Math.max(1, Math.ceil(most / step - 1e-9) - first);
    double[] ticks = IntStream.rangeClosed(0, steps).mapToDouble(i -> (first + i) * step).toArray();
    return new ChartAxis(false, ticks[0], ticks[steps], ticks);
  }

  private static ChartAxis logarithmic(double least, double most) {
    double margin = Math.max(most / least < 3 ? 1.6 : 1.15, Math.pow(most / least, 0.03));
    double low = least / margin;
    double high = most * margin;
    double decades = Math.log10(high / low);
    int stride = (int) Math.ceil(decades / 7);
    double[] leads = decades > 2.6 ? new double[] {1} : new double[] {1, 2, 5};
    double[] ticks =
        IntStream.rangeClosed((int) Math.floor(Math.log10(low)), (int) Math.ceil(Math.log10(high)))
            .filter(power -> power % stride == 0)
            .boxed()
            .flatMapToDouble(power -> Arrays.stream(leads).map(lead -> lead * Math.pow(10, power)))
            .filter(tick -> tick >= low && tick <= high)
            .toArray();
    return new ChartAxis(true, low, high, ticks);
  }
}
