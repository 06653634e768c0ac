package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Where a text table's values start and what its columns hold, judged from its first lines. Any
 * line that is skipped, other than the header, is reported.
 *
 * @param body the first rows of values
 */
record TableSchema(List<Column> columns, List<TextRecord> body) {

  /** Finds it. A header that is declared present or absent is not looked for. */
  static TableSchema of(List<TextRecord> rows, ReadOptions options, Input input) {
    Boolean declared = options.header();
    if (rows.isEmpty()) {
      throw new InputException("it is empty: it has only blank lines");
    }
    ForeignSyntax.refuse(rows);
    List<TextRecord> later = rows.subList(rows.size() / 2, rows.size());
    boolean bare =
        rows.get(0).cells().stream().allMatch(cell -> CellType.of(cell) == CellType.NUMBER);
    int width = usualWidth(bare && rows.size() == 2 ? rows : later);
    int[] numeric =
        IntStream.range(0, width).filter(j -> kind(later, j) == Column.Kind.NUMBER).toArray();
    Preamble preamble = new Preamble(rows, width, numeric, input);
    int header =
        declared == null
            ? preamble.header(options.wanted())
            : declared ? preamble.firstFullLine() : -1;
    HeaderLevels levels =
        header < 0
            ? new HeaderLevels(0, 0, List.of())
            : HeaderLevels.around(rows, header, numeric, input);
    int first = levels.to();
    while (first < rows.size() && preamble.isCaption(rows.get(first), header >= 0)) {
      first++;
    }
    for (int i = 0; i < first; i++) {
      if (i < levels.from() || i >= levels.to()) {
        preamble.reportSkipped(rows.get(i));
      }
    }
    List<TextRecord> body =
        rows.stream().skip(first).filter(row -> !preamble.isComment(row)).toList();
    if (body.isEmpty()) {
      throw new InputException("it is empty: it has a header, but no rows");
    }
    List<String> names = header < 0 ? List.of() : names(levels.names(), width, body);
    return new TableSchema(withLists(columns(names, width, body), body), body);
  }

  /** The first cells of a column. */
  List<String> cells(Column column) {
    return TextRecord.column(body, column.index());
  }

  /** Marks the columns of lists, if those hold more values than the columns of numbers do. */
  private static List<Column> withLists(List<Column> columns, List<TextRecord> body) {
    long numeric = columns.stream().filter(column -> column.kind() == Column.Kind.NUMBER).count();
    List<Column> marked = new ArrayList<>(columns);
    for (Column column : columns) {
      if (column.kind() == Column.Kind.TEXT
          && NumberList.length(body.get(0).cell(column.index())) > Math.max(1, numeric)) {
        marked.set(column.index(), new Column(column.name(), column.index(), Column.Kind.LIST));
      }
    }
    return marked;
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
  static Column.Kind kind(List<TextRecord> rows, int column) {
    List<CellType> cells = rows.stream().map(row -> CellType.of(row.cell(column))).toList();
    int numbers = Collections.frequency(cells, CellType.NUMBER);
    int texts = Collections.frequency(cells, CellType.TEXT);
    if (Collections.frequency(cells, CellType.EMPTY) == rows.size()) {
      return Column.Kind.EMPTY;
    }
    return texts > 9 * numbers ? Column.Kind.TEXT : Column.Kind.NUMBER;
  }

  private static List<String> names(List<String> header, int width, List<TextRecord> body) {
    List<String> names = new ArrayList<>(header);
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
    // An index has a column without a name for each of its levels, before all others.
    boolean leading = header.width() > 0;
    for (int j = 0; j < Math.max(width, header.width()); j++) {
      String name = header.cell(j);
      Column.Kind kind = kind(body, j);
      boolean unnamed = name.isEmpty() || name.matches("(Unnamed: \\d+(\\.\\d+|_level_\\d)? ?)+");
      leading &= unnamed;
      if (kind == Column.Kind.EMPTY) {
        // Only a column that nothing marks as meant can be a spacer. Elsewhere, values are missing.
        boolean spacer = name.isEmpty() && (!names.isEmpty() || isMargin(body, j));
        kind = spacer ? kind : Column.Kind.NUMBER;
      } else if (!names.isEmpty() && unnamed && (leading || name.startsWith("Unnamed: 0"))) {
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
}
