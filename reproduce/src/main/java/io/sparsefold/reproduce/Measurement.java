package io.sparsefold.reproduce;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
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
    double measured,
    @Nullable Double deviation,
    int runs) {
  static final List<String> COLUMNS =
      List.of("table", "row", "column", "published", "measured", "deviation", "runs");

  static Measurement of(String table, String row, String column, List<Double> values) {
    int count = values.size();
    double mean = values.stream().mapToDouble(value -> value / count).sum();
    double squares = values.stream().mapToDouble(value -> Math.pow(value - mean, 2)).sum();
    Double deviation = count < 2 ? null : Math.sqrt(squares / (count - 1));
    Double published = PublishedFigures.of(table, row, column);
    return new Measurement(table, row, column, published, mean, deviation, count);
  }

  List<?> cells() {
    return Arrays.asList(table, row, column, published, measured, deviation, runs);
  }

  /** As "mean ± deviation (published)". */
  String text() {
    String format = measured >= 10 ? "%.1f" : measured >= 0.01 || measured == 0 ? "%.3f" : "%.1e";
    return String.format(Locale.ROOT, format, measured)
        + (deviation == null ? "" : String.format(Locale.ROOT, " ± " + format, deviation))
        + (published == null ? "" : " (" + published + ")");
  }
}
