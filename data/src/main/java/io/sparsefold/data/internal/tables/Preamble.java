package io.sparsefold.data.internal.tables;

import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Input;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;

/** The lines at the top of a table, measured against the columns that are numeric further down. */
record Preamble(List<TextRecord> rows, int width, int[] numeric, Input input) {
  private long count(TextRecord row, CellType kind) {
    return IntStream.of(numeric).filter(j -> CellType.of(row.cell(j)) == kind).count();
  }

  boolean isComment(TextRecord row) {
    return row.isComment(width, numeric.length == 0 || numeric[0] > 0);
  }

  /** Only a comment, or a title of one cell without a number, is certain to be no row. */
  void reportSkipped(TextRecord row) {
    List<String> filled = row.cells().stream().filter(cell -> !cell.isEmpty()).toList();
    String message =
        "line %d is not part of the table, and is skipped: %s"
            .formatted(row.line(), MessageText.quote(String.join(" ", filled)));
    boolean title = filled.size() == 1 && width > 1 && !row.hasNumber();
    if (isComment(row)
        ? row.width() == width && row.hasNumber() && !row.cell(0).equals("#")
        : !title) {
      input.warning(message + "; if it is a row, correct it");
    } else if (!row.cell(0).startsWith("sep=")) {
      input.notice(message);
    }
  }

  /** Whether a line is a row of values, though perhaps a faulty one. */
  private boolean isValues(TextRecord row) {
    long values = count(row, CellType.NUMBER) + count(row, CellType.MISSING);
    return values > 0
        && values >= count(row, CellType.TEXT)
        && !isComment(row)
        && (2 * values >= numeric.length || count(row, CellType.TEXT) == 0);
  }

  /** Whether a line before the first row of values is a title, a unit or a comment. */
  boolean isCaption(TextRecord row, boolean belowHeader) {
    if (numeric.length == 0) {
      return !belowHeader && row.cells().size() < width;
    }
    boolean anyValue = count(row, CellType.NUMBER) + count(row, CellType.MISSING) > 0;
    boolean words = count(row, CellType.TEXT) > 1; // One word alone is a faulty value.
    return isComment(row) || (belowHeader ? words && !anyValue : !isValues(row));
  }

  int firstFullLine() {
    return IntStream.range(0, rows.size())
        .filter(i -> rows.get(i).width() >= width - 1 && 2 * rows.get(i).width() > width)
        .findFirst()
        .orElse(0);
  }

  /**
   * The line above the values with the most distinct names, or -1.
   *
   * @param wanted a model's column names, which mark a header even if they are numbers
   */
  int header(List<String> wanted) {
    if (!wanted.isEmpty() && new HashSet<>(rows.get(0).cells()).containsAll(wanted)) {
      return 0;
    }
    if (numeric.length == 0) {
      int first = firstFullLine();
      if (rows.get(first).cells().stream().anyMatch(cell -> NumberList.length(cell) > 0)) {
        return -1;
      }
      if (NumberList.length(rows.get(rows.size() - 1).cell(0)) > 0) {
        return first;
      }
      String name = rows.get(first).cell(0);
      boolean repeated = rows.stream().filter(row -> row.cell(0).equals(name)).count() > 1;
      return repeated || (width == 1 && rows.size() > 1 && isAllDistinct()) ? -1 : first;
    }
    int best = -1;
    long bestScore = 0;
    for (int i = 0; i < rows.size(); i++) {
      TextRecord row = rows.get(i);
      if (isValues(row)) {
        if (best < 0
            && i > 0
            && HeaderLevels.isUpperLevel(rows.get(i - 1), rows.subList(i, rows.size()))) {
          return i - 1;
        }
        NumericHeader line = new NumericHeader(row, rows.subList(i + 1, rows.size()), numeric);
        return best < 0 && line.isHeader(input) ? i : best;
      }
      long names = row.cells().stream().filter(cell -> !cell.isEmpty()).distinct().count();
      int size = row.width() - (row.cell(0).equals("#") ? 1 : 0);
      boolean fits = size >= numeric[numeric.length - 1] && (size > 1 || width == 1);
      long named = row.cells().stream().filter(cell -> !cell.isEmpty()).count();
      boolean prose = size > width && row.cell(0).startsWith("#");
      boolean full = 2 * named > numeric.length || width <= 2;
      long score = size > width ? 1 : 1 + names;
      if (fits && full && !prose && (score > bestScore || width == 1)) {
        best = i;
        bestScore = score;
      }
    }
    return best;
  }

  private boolean isAllDistinct() {
    return rows.stream().map(row -> row.cell(0)).distinct().count() == rows.size();
  }
}
