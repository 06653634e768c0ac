package io.sparsefold.data.internal.tables;

import static io.sparsefold.data.internal.tables.TableRecord.column;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Column.Kind;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;

/**
 * Where the values of a table start and what its columns hold, judged from its first lines. Any
 * line that is skipped, other than the header, is reported.
 *
 * @param width the usual number of cells
 * @param numeric the columns that hold numbers in the later of those lines
 */
record TableLayout(int width, List<Integer> numeric, Input input) {
  private static final Pattern RULE = Pattern.compile("[-=_]{3,}|");

  /** Finds it, from the first of the lines. */
  static TableFile.Schema of(
      List<TableRecord> start,
      IOSupplier<Stream<TableRecord>> lines,
      char mark,
      ReadOptions options,
      Input input) {
    if (start.isEmpty()) {
      throw new InputException("it is empty: it has only blank lines");
    }
    ForeignSyntax.refuse(start);
    List<TableRecord> rows =
        start.stream().map(row -> withGaps(row, options.missingValues)).toList();
    boolean bare = rows.size() == 2 && rows.get(0).numbers().equals(rows.get(0).cells());
    List<TableRecord> later = rows.subList(bare ? 0 : rows.size() / 2, rows.size());
    List<Integer> sizes = later.stream().map(row -> row.cells().size()).toList();
    int width =
        Collections.max(sizes, Comparator.comparing(size -> Collections.frequency(sizes, size)));
    IntStream numeric = IntStream.range(0, width).filter(j -> kind(later, j) == Kind.NUMBER);
    TableLayout layout = new TableLayout(width, numeric.boxed().toList(), input);
    TableHeader header = TableHeader.of(rows, layout, options);
    int first = header.to();
    while (first < rows.size() && layout.isCaption(rows.get(first), header.to() > 0)) {
      first++;
    }
    for (int i = 0; i < first; i++) {
      String text = MessageText.quote(String.join(" ", rows.get(i).filled()));
      if ((i < header.from() || i >= header.to()) && !text.startsWith("\"sep=")) {
        input.notice(
            "line " + rows.get(i).line() + " is not part of the table, and is skipped: " + text);
      }
    }
    List<TableRecord> body =
        rows.stream().skip(first).filter(row -> !layout.isComment(row)).toList();
    if (body.isEmpty()) {
      throw new InputException("it is empty: it has a header, but no rows");
    }
    List<Column> columns = layout.columns(header.names(), body);
    long above = first == 0 ? 0 : rows.get(first - 1).line();
    return new TableFile.Schema(
        columns, body, all -> layout.body(lines.get(), above, options.gaps), true, mark);
  }

  /** A line with the user's own words for a gap spelled in the usual way. */
  private static TableRecord withGaps(TableRecord row, List<String> marks) {
    Stream<String> cells =
        row.cells().stream()
            .map(cell -> marks.contains(cell) && CellType.of(cell) == CellType.TEXT ? "NA" : cell);
    return new TableRecord(row.line(), cells.toList(), row.quoted());
  }

  /** The rows below a line. Where gaps are allowed, a line of only separators is one. */
  private Stream<TableRecord> body(Stream<TableRecord> lines, long above, boolean gaps) {
    long[] firstSkipped = {0};
    Predicate<TableRecord> isRow =
        row -> {
          boolean whole = gaps && row.cells().size() == width && (width > 1 || row.quoted());
          boolean skipped = (row.width() == 0 && !whole) || isComment(row);
          if (skipped && firstSkipped[0] == 0) {
            firstSkipped[0] = row.line();
          } else if (!skipped && firstSkipped[0] > 0) {
            input.notice("comments and empty lines are skipped, first at line " + firstSkipped[0]);
            firstSkipped[0] = -1;
          }
          return !skipped;
        };
    return lines.filter(row -> row.line() > above).filter(isRow);
  }

  /** Whether a line is a comment, or a rule drawn across the table. */
  boolean isComment(TableRecord row) {
    String first = row.cell(0);
    if (row.quoted() || !first.startsWith("#")) {
      return first.length() > 2
          && first.charAt(1) == first.charAt(0)
          && row.cells().stream().allMatch(RULE.asMatchPredicate());
    }
    boolean full = count(row, CellType.NUMBER) > 0 && count(row, CellType.TEXT) == 0;
    boolean named = full && numeric.get(0) > 0 && row.cells().size() == width;
    if (named && first.startsWith("# ")) {
      throw new InputException(
          "line %d may be a comment or a row; remove it, or put its first cell in quotes"
              .formatted(row.line()));
    }
    return !named
        && !CellType.isGap(first)
        && (row.width() < width || first.equals("#") || first.startsWith("# "));
  }

  /** How many cells of a type a line has where the rows have numbers. */
  long count(TableRecord row, CellType type) {
    return numeric.stream().filter(j -> CellType.of(row.cell(j)) == type).count();
  }

  /** Whether a line is a row of values, though perhaps a faulty one. */
  boolean isValues(TableRecord row) {
    long values = count(row, CellType.NUMBER) + count(row, CellType.MISSING);
    long words = count(row, CellType.TEXT);
    return values > 0
        && values >= words
        && !isComment(row)
        && (2 * values >= numeric.size() || words == 0);
  }

  /** Whether a line before the first row of values is a title, a unit or a comment. */
  private boolean isCaption(TableRecord row, boolean belowHeader) {
    if (numeric.isEmpty()) {
      return !belowHeader && row.cells().size() < width;
    }
    boolean anyValue = count(row, CellType.NUMBER) + count(row, CellType.MISSING) > 0;
    boolean words = count(row, CellType.TEXT) > 1; // One word alone is a faulty value.
    return isComment(row) || (belowHeader ? words && !anyValue : !isValues(row));
  }

  /** A column with a fair share of numbers is numeric, so that its other cells are faults. */
  private static Kind kind(List<TableRecord> rows, int column) {
    List<CellType> cells = column(rows, column).stream().map(CellType::of).toList();
    boolean text =
        Collections.frequency(cells, CellType.TEXT)
            > 9 * Collections.frequency(cells, CellType.NUMBER);
    return cells.isEmpty() ? Kind.EMPTY : text ? Kind.TEXT : Kind.NUMBER;
  }

  private List<Column> columns(List<String> given, List<TableRecord> body) {
    List<String> names = new ArrayList<>(given);
    if (names.size() > width && names.get(0).equals("#")) {
      names.remove(0);
    }
    if (!names.isEmpty() && names.size() == width - 1 && body.get(0).width() == width) {
      names.add(0, ""); // R gives its row names no header.
    }
    TableRecord header = new TableRecord(0, names);
    List<Column> columns = new ArrayList<>();
    // An index has a column without a name for each of its levels, before all others.
    boolean leading = header.width() > 0;
    for (int j = 0; j < Math.max(width, header.width()); j++) {
      String name = j == 0 ? header.cell(0).replaceFirst("^# +", "") : header.cell(j);
      Kind kind = kind(body, j);
      leading &= name.matches("(Unnamed: \\d+(\\.\\d+|_level_\\d)? ?)*");
      if (kind == Kind.EMPTY) {
        // Only a column that nothing marks as meant can be a spacer. Elsewhere, values are missing.
        kind = name.isEmpty() && (!names.isEmpty() || isMargin(body, j)) ? kind : Kind.NUMBER;
      } else if (leading || name.startsWith("Unnamed: 0")) {
        kind = Kind.INDEX;
      } else if (kind == Kind.TEXT
          && NumberList.length(column(body, j)) > Math.max(1, numeric.size())) {
        kind = Kind.LIST;
      }
      columns.add(new Column(name, j, kind));
    }
    return columns;
  }

  /** Whether nothing stands to the right of a column or, in more than a row or two, to its left. */
  private static boolean isMargin(List<TableRecord> body, int column) {
    return body.stream().allMatch(row -> row.width() <= column)
        || (body.size() > 2
            && IntStream.range(0, column).allMatch(j -> kind(body, j) == Kind.EMPTY));
  }
}
