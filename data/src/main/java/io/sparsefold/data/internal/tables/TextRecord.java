package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import java.io.IOException;
import java.util.List;

/**
 * A record of a text table, cut into cells.
 *
 * @param line where it starts, from 1
 */
record TextRecord(long line, List<String> cells) {
  /** Further lines that one record may take up, by line breaks in its quoted cells. */
  private static final int MAX_BREAKS = 1000;

  /** The record that starts at the current line. */
  static TextRecord read(Lines lines, Separator separator) throws IOException {
    String text = lines.text();
    for (int i = 0; i < MAX_BREAKS && separator.endsInQuotes(text) && lines.extend(); i++) {
      text = lines.text();
    }
    try {
      return new TextRecord(lines.number(), separator.split(text));
    } catch (InputException e) {
      throw new InputException("line " + lines.number() + ": " + e.getMessage(), e);
    }
  }

  /** A cell; empty past the end of the row. */
  String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  /** One column's cells. */
  static List<String> column(List<TextRecord> rows, int column) {
    return rows.stream().map(row -> row.cell(column)).toList();
  }

  /** The number of cells up to the last that holds anything. */
  int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }

  boolean hasNumber() {
    return cells.stream().anyMatch(cell -> CellType.of(cell) == CellType.NUMBER);
  }

  /** Whether it holds nothing, or only DOS's mark for the end of a file. */
  boolean isBlank() {
    return width() == 0 || cells.equals(List.of("\u001a"));
  }

  /**
   * Whether it is a comment, or a rule drawn across a table of the given width.
   *
   * @param textFirst whether a lone {@code #} may be the value of the first column
   */
  boolean isComment(int tableWidth, boolean textFirst) {
    String first = cell(0);
    if (textFirst && first.equals("#") && width() == tableWidth && hasNumber()) {
      return false;
    }
    if (first.startsWith("#")) {
      return width() < tableWidth || first.equals("#") || first.startsWith("# ");
    }
    return first.length() > 2 && cells.stream().allMatch(cell -> cell.matches("[-=_]{3,}|"));
  }
}
