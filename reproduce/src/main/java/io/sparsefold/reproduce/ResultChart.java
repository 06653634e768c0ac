package io.sparsefold.reproduce;

import io.sparsefold.eval.internal.page.Chart;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Lines on one chart. Values that a line is given at the same x, as by seeds, are averaged. */
final class ResultChart {
  private final String title;
  private final String xLabel;
  private final String yLabel;
  private final Map<String, SortedMap<Double, List<Double>>> lines = new LinkedHashMap<>();
  private boolean logX;
  private boolean logY;

  ResultChart(String title, String xLabel, String yLabel) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  ResultChart logX() {
    logX = true;
    return this;
  }

  ResultChart logY() {
    logY = true;
    return this;
  }

  /** Adds one run's point to a line. */
  ResultChart measured(String line, double x, double y) {
    lines
        .computeIfAbsent(line, key -> new TreeMap<>())
        .computeIfAbsent(x, key -> new ArrayList<>())
        .add(y);
    return this;
  }

  Chart chart() {
    Chart chart = new Chart(title, xLabel, yLabel);
    lines.forEach(
        (name, points) ->
            chart.line(
                name,
                points.keySet().stream().mapToDouble(x -> x).toArray(),
                points.values().stream()
                    .mapToDouble(runs -> runs.stream().mapToDouble(y -> y / runs.size()).sum())
                    .toArray()));
    Chart across = logX ? chart.logX() : chart;
    return logY ? across.logY() : across;
  }

  /** The points, with a line's name as the row and x as the column. */
  List<Measurement> figures() {
    List<Measurement> figures = new ArrayList<>();
    lines.forEach(
        (name, points) ->
            points.forEach(
                (x, runs) -> figures.add(Measurement.of(title, name, plain(x), null, runs))));
    return figures;
  }

  static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
