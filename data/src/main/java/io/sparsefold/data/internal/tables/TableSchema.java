package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.MessageText;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a text table's values start and what its columns hold, judged from its first lines. Any
 * line that is passed over, other than the header, is reported.
 *
 * @param body the first rows of values
 */
record TableSchema(List<Column> columns, List<TextRecord> body) {

  /** Finds it. A header that is declared present or absent is not looked for. */
  static TableSchema of(List<TextRecord> rows, @Nullable Boolean declared, Input input) {
    if (rows.isEmpty()) {
      throw new InputException("it is empty: it has only blank lines");
    }
    List<TextRecord> later = rows.subList(rows.size() / 2, rows.size());
    boolean bare =
        rows.get(0).cells().stream().allMatch(cell -> CellType.of(cell) == CellType.NUMBER);
    int width = usualWidth(bare && rows.size() == 2 ? rows : later);
    int[] numeric =
        IntStream.range(0, width).filter(j -> kind(later, j) == Column.Kind.NUMBER).toArray();
    Top top = new Top(rows, width, numeric, input);
    int header = declared == null ? top.header() : declared ? top.firstFullLine() : -1;
    int first = header + 1;
    while (first < rows.size() && top.isCaption(rows.get(first), header >= 0)) {
      first++;
    }
    for (int i = 0; i < first; i++) {
      TextRecord row = rows.get(i);
      if (i != header && !row.cell(0).startsWith("sep=")) {
        input.notice(
            "line %d is not part of the table, and is passed over: %s"
                .formatted(row.line(), MessageText.quote(String.join(" ", row.cells()).strip())));
      }
    }
    List<TextRecord> body = rows.stream().skip(first).filter(row -> !row.isRemark(width)).toList();
    if (body.isEmpty()) {
      throw new InputException("it is empty: it has a header, but no rows");
    }
    List<String> names = header < 0 ? List.of() : names(rows.get(header), width, body);
    return new TableSchema(columns(names, width, body), body);
  }

  /** The most common number of cells; of two such, the earlier. */
  private static int usualWidth(List<TextRecord> rows) {
    Map<Integer, Integer> counts = new TreeMap<>();
    rows.forEach(row -> counts.merge(row.cells().size(), 1, Integer::sum));
    return rows.stream()
        .map(row -> row.cells().size())
        .max(Comparator.comparing(size -> counts.getOrDefault(size, 0)))
        .orElseThrow();
  }

  /** A column with a fair share of numbers is numeric, so that its other cells are faults. */
  private static Column.Kind kind(List<TextRecord> rows, int column) {
    List<CellType> cells = rows.stream().map(row -> CellType.of(row.cell(column))).toList();
    int numbers = Collections.frequency(cells, CellType.NUMBER);
    int texts = Collections.frequency(cells, CellType.TEXT);
    if (Collections.frequency(cells, CellType.EMPTY) == rows.size()) {
      return Column.Kind.EMPTY;
    }
    return texts > 9 * numbers ? Column.Kind.TEXT : Column.Kind.NUMBER;
  }

  private static List<String> names(TextRecord header, int width, List<TextRecord> body) {
    List<String> names = new ArrayList<>(header.cells());
    if (names.get(0).equals("#") && names.size() > width) {
      names.remove(0);
    }
    names.set(0, names.get(0).replaceFirst("^# +", ""));
    if (names.size() == width - 1 && body.get(0).width() == width) {
      names.add(0, ""); // R gives its row names no header.
    }
    return names;
  }

  private static List<Column> columns(List<String> names, int width, List<TextRecord> body) {
    TextRecord header = new TextRecord(0, names);
    List<Column> columns = new ArrayList<>();
    for (int j = 0; j < Math.max(width, header.width()); j++) {
      String name = header.cell(j);
      Column.Kind kind = kind(body, j);
      boolean unnamed = name.isEmpty() || name.matches("Unnamed: 0(\\.\\d+)?");
      if (kind == Column.Kind.EMPTY) {
        // Only a column that nothing marks as meant can be a spacer. Elsewhere, values are missing.
        boolean spacer = name.isEmpty() && (!names.isEmpty() || isMargin(body, j));
        kind = spacer ? kind : Column.Kind.NUMBER;
      } else if (!names.isEmpty() && unnamed && (j == 0 || !name.isEmpty())) {
        kind = Column.Kind.INDEX;
      }
      columns.add(new Column(name, j, kind));
    }
    return columns;
  }

  /** Whether nothing stands to the right of a column or, in more than a row or two, to its left. */
  private static boolean isMargin(List<TextRecord> body, int column) {
    return body.stream().allMatch(row -> row.width() <= column)
        || (body.size() > 2
            && IntStream.range(0, column).allMatch(j -> kind(body, j) == Column.Kind.EMPTY));
  }

  /**
   * The lines at the top of a table, measured against the columns that are numeric further down.
   */
  private record Top(List<TextRecord> rows, int width, int[] numeric, Input input) {
    private long count(TextRecord row, CellType kind) {
      return IntStream.of(numeric).filter(j -> CellType.of(row.cell(j)) == kind).count();
    }

    /** Whether a line is a row of values, though perhaps a faulty one. */
    private boolean isValues(TextRecord row) {
      long values = count(row, CellType.NUMBER) + count(row, CellType.MISSING);
      return values > 0
          && values >= count(row, CellType.TEXT)
          && !row.isRemark(width)
          && (2 * values >= numeric.length || count(row, CellType.TEXT) == 0);
    }

    /** Whether a line before the first row of values is a title, a unit or a remark. */
    boolean isCaption(TextRecord row, boolean belowHeader) {
      if (numeric.length == 0) {
        return !belowHeader && row.cells().size() < width;
      }
      boolean anyValue = count(row, CellType.NUMBER) + count(row, CellType.MISSING) > 0;
      boolean words = count(row, CellType.TEXT) > 1; // One word alone is a faulty value.
      return row.isRemark(width) || (belowHeader ? words && !anyValue : !isValues(row));
    }

    int firstFullLine() {
      return IntStream.range(0, rows.size())
          .filter(i -> rows.get(i).width() >= width - 1 && 2 * rows.get(i).width() > width)
          .findFirst()
          .orElse(0);
    }

    /** The line above the values with the most distinct names, or -1. */
    int header() {
      if (numeric.length == 0) {
        int first = firstFullLine();
        String name = rows.get(first).cell(0);
        boolean repeated = rows.stream().filter(row -> row.cell(0).equals(name)).count() > 1;
        return repeated || (width == 1 && rows.size() > 1 && isAllDistinct()) ? -1 : first;
      }
      int best = -1;
      long bestNames = 0;
      for (int i = 0; i < rows.size(); i++) {
        TextRecord row = rows.get(i);
        if (isValues(row)) {
          NumericHeader line = new NumericHeader(row, rows.subList(i + 1, rows.size()), numeric);
          return best < 0 && line.isHeader(input) ? i : best;
        }
        long names = row.cells().stream().filter(cell -> !cell.isEmpty()).distinct().count();
        int size = row.width() - (row.cell(0).equals("#") ? 1 : 0);
        boolean fits = size >= numeric[numeric.length - 1] && (size > 1 || width == 1);
        long named = row.cells().stream().filter(cell -> !cell.isEmpty()).count();
        boolean prose = size > width && row.cell(0).startsWith("#");
        boolean full = 2 * named > numeric.length || width <= 2;
        long merit = size > width ? 1 : 1 + names;
        if (fits && full && !prose && (merit > bestNames || width == 1)) {
          best = i;
          bestNames = merit;
        }
      }
      return best;
    }

    private boolean isAllDistinct() {
      return rows.stream().map(row -> row.cell(0)).distinct().count() == rows.size();
    }
  }
}
