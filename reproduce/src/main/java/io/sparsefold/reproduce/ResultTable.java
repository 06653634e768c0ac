package io.sparsefold.reproduce;

import io.sparsefold.eval.internal.Chart;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The runs of each cell. Rows and columns stand in the order in which they were first named. If the
 * columns are values of a setting, such as {@code k = 3}, it is drawn as a chart too.
 */
final class ResultTable {
  final String title;

  /** Whether it is only drawn. */
  final boolean curve;

  private final Set<String> columns = new LinkedHashSet<>();
  private final Map<String, Map<String, List<Double>>> rows = new LinkedHashMap<>();

  ResultTable(String title, boolean curve) {
    this.title = title;
    this.curve = curve;
  }

  /** Adds one run's value to a cell. */
  ResultTable add(String row, String column, double value) {
    columns.add(column);
    rows.computeIfAbsent(row, key -> new LinkedHashMap<>())
        .computeIfAbsent(column, key -> new ArrayList<>())
        .add(value);
    return this;
  }

  Stream<Measurement> figures() {
    return rows.keySet().stream().flatMap(this::figures);
  }

  /** The header, and then each row's name and cells. */
  List<List<String>> lines() {
    List<List<String>> lines = new ArrayList<>(List.of(line("", column -> column)));
    for (String row : rows.keySet()) {
      Map<String, String> cells =
          figures(row).collect(Collectors.toMap(Measurement::column, Measurement::text));
      lines.add(line(row, column -> cells.getOrDefault(column, "-")));
    }
    return lines;
  }

  String markdown() {
    List<List<String>> lines = lines();
    lines.add(1, line("---", column -> "---"));
    return lines.stream()
        .map(line -> "| " + String.join(" | ", line) + " |")
        .collect(Collectors.joining("\n", "## " + title + "\n\n", ""));
  }

  @Nullable Chart chart() {
    if (columns.size() < 2 || !columns.stream().allMatch(column -> column.contains(" = "))) {
      return null;
    }
    String setting = columns.iterator().next().replaceFirst(" = .*", "");
    Chart chart = new Chart(title, setting, title.replaceFirst(".*: ", ""));
    for (String row : rows.keySet()) {
      chart.line(row, figures(row).map(ResultTable::point).toList());
    }
    return setting.matches("α|seconds") ? chart.logX() : chart;
  }

  private Stream<Measurement> figures(String row) {
    return rows.getOrDefault(row, Map.of()).entrySet().stream()
        .map(cell -> Measurement.of(title, row, cell.getKey(), cell.getValue()));
  }

  private List<String> line(String name, UnaryOperator<String> cell) {
    return Stream.concat(Stream.of(name), columns.stream().map(cell)).toList();
  }

  private static Chart.Point point(Measurement cell) {
    double x = Double.parseDouble(cell.column().replaceFirst(".* = ", ""));
    return new Chart.Point(x, cell.measured(), "");
  }
}
