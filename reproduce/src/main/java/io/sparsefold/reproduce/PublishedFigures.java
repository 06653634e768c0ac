package io.sparsefold.reproduce;

import io.sparsefold.eval.internal.Page;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The papers' figures, from {@code published.txt}. */
final class PublishedFigures {
  private static final Map<List<String>, String> CELLS = read();

  private PublishedFigures() {}

  /** The figure of a cell, if a paper has one. A table's title may end with ": " and a measure. */
  static @Nullable Double of(String title, String row, String column) {
    String table = title.split(": ", -1)[0];
    String method = row.replaceFirst(", (support|inner product)$", "");
    String[] both = (CELLS.getOrDefault(List.of(table, method, column), "") + "/").split("/", -1);
    String figure = both[title.endsWith(": NMI") ? 1 : 0];
    return figure.isEmpty() ? null : Double.valueOf(figure);
  }

  private static Map<List<String>, String> read() {
    Map<List<String>, String> cells = new HashMap<>();
    String[] rows = {};
    for (String line : Page.resource(PublishedFigures.class, "published.txt").lines().toList()) {
      String[] fields = line.split("; ", -1);
      rows = fields[0].equals("rows") ? fields : rows;
      for (int i = 2; i < fields.length && !fields[0].equals("rows"); i++) {
        cells.put(List.of(fields[0], rows[i - 1], fields[1]), fields[i]);
      }
    }
    return cells;
  }
}
