package io.sparsefold.data.internal.tables;

import java.util.List;

/**
 * A record of a table, cut into cells.
 *
 * @param line where it starts, from 1
 * @param quoted whether its first cell is in quotes, so that it is no comment
 */
record TextRecord(long line, List<String> cells, boolean quoted) {
  TextRecord(long line, List<String> cells) {
    this(line, cells, false);
  }

  /** A cell; empty past the end of the row. */
  String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  /** One column's cells, without the empty ones. */
  static List<String> column(List<TextRecord> rows, int column) {
    return rows.stream().map(row -> row.cell(column)).filter(cell -> !cell.isEmpty()).toList();
  }

  /** The number of cells up to the last that holds anything. */
  int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }

  List<String> filled() {
    return cells.stream().filter(cell -> !cell.isEmpty()).toList();
  }

  List<String> numbers() {
    return cells.stream().filter(cell -> CellType.of(cell) == CellType.NUMBER).toList();
  }
}
