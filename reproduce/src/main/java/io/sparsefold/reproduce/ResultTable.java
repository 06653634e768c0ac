package io.sparsefold.reproduce;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Measured figures with their spread, beside published ones. Rows and columns stand in the order in
 * which they were first named.
 */
final class ResultTable {
  final String title;
  private final String rowHeading;
  private final Set<String> rows = new LinkedHashSet<>();
  private final Set<String> columns = new LinkedHashSet<>();
  private final Map<TableCell, List<Double>> runs = new HashMap<>();
  private final Map<TableCell, Double> published = new HashMap<>();

  private record TableCell(String row, String column) {}

  ResultTable(String title, String rowHeading) {
    this.title = title;
    this.rowHeading = rowHeading;
  }

  /** Adds one run's value to a cell. */
  ResultTable measured(String row, String column, double value) {
    runs.computeIfAbsent(place(row, column), key -> new ArrayList<>()).add(value);
    return this;
  }

  /** Sets a cell's published value. NaN stands for one that the paper does not give legibly. */
  void published(String row, String column, double value) {
    if (!Double.isNaN(value)) {
      published.put(place(row, column), value);
    }
  }

  /** Sets the published values of a row, in the order of as many columns as were run. */
  void published(String row, List<String> names, double... values) {
    for (int c = 0; c < Math.min(names.size(), values.length); c++) {
      published(row, names.get(c), values[c]);
    }
  }

  boolean hasMeasurements() {
    return !runs.isEmpty();
  }

  List<String> header() {
    return Stream.concat(Stream.of(rowHeading), columns.stream()).toList();
  }

  /** Each row's name, and then its cells as "mean ± deviation (published)". */
  List<List<String>> cells() {
    return rows.stream()
        .map(row -> Stream.concat(Stream.of(row), columns.stream().map(c -> text(figure(row, c)))))
        .map(Stream::toList)
        .toList();
  }

  String markdown() {
    List<List<String>> lines = new ArrayList<>(cells());
    lines.addAll(0, List.of(header(), Collections.nCopies(header().size(), "---")));
    return lines.stream()
        .map(line -> "| " + String.join(" | ", line) + " |")
        .collect(Collectors.joining("\n", "## " + title + "\n\n", ""));
  }

  static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  List<Measurement> figures() {
    return rows.stream()
        .flatMap(row -> columns.stream().map(column -> figure(row, column)))
        .filter(figure -> figure.runs() > 0 || figure.published() != null)
        .toList();
  }

  /** Draws the runs of some rows, given the value on the horizontal axis of each column. */
  void draw(ResultChart curves, List<String> drawn, List<? extends Number> across) {
    List<String> names = List.copyOf(columns);
    for (String row : drawn) {
      for (int c = 0; c < across.size(); c++) {
        TableCell point = curves.points().place(row, plain(across.get(c).doubleValue()));
        curves.points().runs.put(point, runs.getOrDefault(place(row, names.get(c)), List.of()));
      }
    }
  }

  private TableCell place(String row, String column) {
    rows.add(row);
    columns.add(column);
    return new TableCell(row, column);
  }

  private Measurement figure(String row, String column) {
    TableCell place = new TableCell(row, column);
    return Measurement.of(
        title, row, column, published.get(place), runs.getOrDefault(place, List.of()));
  }

  private static String text(Measurement figure) {
    String text = "-";
    if (figure.measured() != null) {
      String format = format(Math.abs(figure.measured()));
      text = String.format(Locale.ROOT, format, figure.measured());
      if (figure.deviation() != null) {
        text += " ± " + String.format(Locale.ROOT, format, figure.deviation());
      }
    }
    return figure.published() == null ? text : text + " (" + plain(figure.published()) + ")";
  }

  private static String format(double size) {
    if (size >= 1) {
      return size >= 1000 ? "%.0f" : size >= 10 ? "%.1f" : size >= 1.0005 ? "%.2f" : "%.3f";
    }
    return size >= 0.01 || size == 0 ? "%.3f" : size >= 1e-3 ? "%.4f" : "%.1e";
  }
}
