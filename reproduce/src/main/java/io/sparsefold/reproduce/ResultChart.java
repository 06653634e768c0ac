package io.sparsefold.reproduce;

import io.sparsefold.eval.internal.Chart;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Lines on one chart, as a table with a row for each line and a column for each x. */
record ResultChart(ResultTable points, Chart chart) {
  /** Adds one run's point to a line. */
  void measured(String line, double x, double y) {
    points.measured(line, ResultTable.plain(x), y);
  }

  /** Puts the means of the runs on the chart. */
  Chart draw() {
    Map<String, List<Chart.Point>> lines = new LinkedHashMap<>();
    for (Measurement point : points.figures()) {
      double y = Objects.requireNonNull(point.measured());
      lines
          .computeIfAbsent(point.row(), row -> new ArrayList<>())
          .add(new Chart.Point(Double.parseDouble(point.column()), y, ""));
    }
    lines.forEach(chart::line);
    return chart;
  }
}
