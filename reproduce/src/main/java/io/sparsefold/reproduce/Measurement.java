package io.sparsefold.reproduce;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One cell of a table, or one point of a curve.
 *
 * @param measured the mean over the runs
 * @param deviation their sample standard deviation, if there were two or more
 */
public record Measurement(
    String table,
    String row,
    String column,
    @Nullable Double published,
    @Nullable Double measured,
    @Nullable Double deviation,
    int runs) {

  static final List<String> COLUMNS =
      List.of("table", "row", "column", "published", "measured", "deviation", "runs");

  List<?> cells() {
    return Arrays.asList(table, row, column, published, measured, deviation, runs);
  }

  static Measurement of(
      String table, String row, String column, @Nullable Double published, List<Double> runs) {
    int count = runs.size();
    double mean = runs.stream().mapToDouble(value -> value / count).sum();
    double squares = runs.stream().mapToDouble(value -> (value - mean) * (value - mean)).sum();
    Double deviation = count < 2 ? null : Math.sqrt(squares / (count - 1));
    return new Measurement(
        table, row, column, published, count == 0 ? null : mean, deviation, count);
  }
}
