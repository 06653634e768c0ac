package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.FormulaEscape;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a text table. A plain line is read straight from its bytes. Any other, whether
 * quoted, blank or faulty, takes the slow path, which cuts it into strings.
 */
final class TextRows extends RowCursor {
  private final Input input;
  private final Lines lines;
  private final Separator separator;
  private final List<Column> columns;
  private final long firstLine;
  private final long lineAbove;
  private final boolean gaps;
  private final Decimals decimals;
  private final int width;
  private final int idIndex;

  /** For each column of the file, its place in a row, or -1. */
  private final int[] places;

  /** For each column of the file, whether anything but a number is read as 0. */
  private final boolean[] ignored;

  private final @Nullable Column list;

  /** The first column of text, where a line of totals has its label; or -1. */
  private final int textIndex;

  private final TotalLine totals = new TotalLine();
  private final SkippedLines skipped = new SkippedLines();
  private String id = "";
  private String text = "";

  /**
   * All that a pass must know. It keeps none of the lines that it was judged from, as thousands of
   * files may be open.
   *
   * @param firstLine where the values start, from 1
   * @param lineAbove the last line before that one which holds anything, or 0
   * @param gaps whether a missing value is read as NaN
   */
  record Plan(
      Input input,
      Separator separator,
      char mark,
      List<Column> columns,
      long firstLine,
      long lineAbove,
      Selection selection,
      int width,
      boolean gaps)
      implements RowSet.Pass {
    @Override
    public Cursor start() throws IOException {
      return new TextRows(this);
    }
  }

  private TextRows(Plan plan) throws IOException {
    super(plan.width, plan.selection.id() != null);
    Selection selection = plan.selection;
    input = plan.input;
    separator = plan.separator;
    columns = plan.columns;
    firstLine = plan.firstLine;
    lineAbove = plan.lineAbove;
    gaps = plan.gaps;
    decimals = new Decimals(plan.mark);
    width = selection.features().size();
    list = selection.isList() ? selection.features().get(0) : null;
    textIndex =
        columns.stream()
            .filter(
                column -> column.kind() == Column.Kind.TEXT || column.kind() == Column.Kind.INDEX)
            .mapToInt(Column::index)
            .findFirst()
            .orElse(-1);
    idIndex = selection.id() == null ? -1 : selection.id().index();
    places = new int[columns.size()];
    Arrays.fill(places, -1);
    ignored = new boolean[columns.size()];
    for (int j = 0; j < width; j++) {
      Column column = selection.features().get(j);
      if (column.isPresent()) {
        places[column.index()] = j;
        ignored[column.index()] = selection.ignored().contains(j);
      }
    }
    lines = new Lines(input);
  }

  @Override
  boolean read(double[] row) throws IOException {
    while (lines.next()) {
      boolean inBody = lines.number() >= firstLine || (lines.number() > lineAbove && isEmptyRow());
      if (inBody && ((list == null && readFast(row)) || readSlow(row))) {
        skipped.rowFollows();
        totals.add(lines.number(), row, text);
        return true;
      }
    }
    return false;
  }

  @Override
  String id() {
    return id;
  }

  @Override
  void finish(long rows) {
    skipped.report(input);
    if (width > 0) {
      totals.report(input);
    }
  }

  /** Whether gaps are allowed, and the line is a row of nothing else. */
  private boolean isEmptyRow() {
    String line = gaps ? lines.text().strip() : "";
    long separators = gaps ? lines.text().chars().filter(c -> c == separator.symbol).count() : 0;
    return gaps
        && separator != Separator.SPACE
        && separators == columns.size() - 1
        && (separators > 0 || !line.isEmpty())
        && line.chars().allMatch(c -> c == separator.symbol || c == '"' || c == ' ');
  }

  /** Reads a line that has nothing but the expected cells, and no quotes. */
  private boolean readFast(double[] row) {
    byte[] bytes = lines.bytes();
    int end = lines.end();
    int at = lines.start();
    boolean spaced = separator == Separator.SPACE;
    // Comments, rules and DOS's end mark would pass for plain text.
    if (at == end || bytes[at] == '#' || (width == 0 && "-=_\u001a".indexOf(bytes[at]) >= 0)) {
      return false;
    }
    for (int j = 0; j < places.length; j++) {
      at = skipSpaces(bytes, at, end);
      int from = at;
      if (places[j] >= 0) {
        double value = decimals.scan(bytes, at, end);
        if (!Float.isFinite((float) value)) {
          return false;
        }
        row[places[j]] = value;
        at = decimals.stop();
      } else {
        while (at < end && bytes[at] != separator.symbol && bytes[at] != '"' && bytes[at] != '\t') {
          at++;
        }
        if (at > from ? columns.get(j).kind() == Column.Kind.EMPTY : spaced) {
          return false;
        }
        if (j == textIndex) {
          boolean label = TotalLine.mayBeLabel(bytes, from, at);
          text = label ? Lines.text(bytes, from, at).strip() : "";
        }
      }
      if (j == idIndex) {
        id = FormulaEscape.remove(Lines.text(bytes, from, at).strip());
      }
      int cellEnd = at;
      at = skipSpaces(bytes, at, end);
      if (j + 1 < places.length
          && (spaced ? at == cellEnd : at == end || bytes[at++] != separator.symbol)) {
        return false;
      }
    }
    return at == end && (width > 0 || !id.isEmpty());
  }

  private int skipSpaces(byte[] bytes, int from, int end) {
    int at = from;
    while (at < end && (bytes[at] == ' ' || (bytes[at] == '\t' && separator == Separator.SPACE))) {
      at++;
    }
    return at;
  }

  /** Reads any line, and says whether it was a row. */
  private boolean readSlow(double[] row) throws IOException {
    TextRecord record = TextRecord.read(lines, separator);
    if (record.isBlank() && !isEmptyRow()) {
      skipped.blank(record.line(), columns.size() == 1 || !lines.text().trim().isEmpty());
      return false;
    }
    if (record.isComment(columns.size(), textIndex == 0 || separator != Separator.SPACE)) {
      skipped.comment(
          record.line(), textIndex == 0 && record.width() == columns.size() && record.hasNumber());
      return false;
    }
    text = textIndex < 0 ? "" : record.cell(textIndex);
    requireCells(record);
    for (Column column : columns) {
      String cell = record.cell(column.index());
      if (column.equals(list)) {
        readList(record, column, row);
      } else if (places[column.index()] >= 0) {
        row[places[column.index()]] = number(record, column);
      } else if (column.kind() == Column.Kind.EMPTY && !cell.isEmpty()) {
        throw fault(
            record,
            column,
            MessageText.quote(cell)
                + " stands in a column that is empty above; clear it, or fill the column");
      }
    }
    if (idIndex >= 0) {
      id = record.cell(idIndex);
      if (width == 0 && id.isEmpty()) {
        throw fault(record, columns.get(idIndex), "the cell is empty; give every row a label");
      }
    }
    return true;
  }

  private void readList(TextRecord record, Column column, double[] row) {
    String cell = record.cell(column.index());
    if (gaps && CellType.isGap(cell)) {
      Arrays.fill(row, Double.NaN);
      return;
    }
    double[] numbers = NumberList.parse(cell);
    if (numbers == null || numbers.length != row.length) {
      throw fault(
          record,
          column,
          "%s is not a list of %d numbers, as the first is; correct it"
              .formatted(MessageText.quote(cell), row.length));
    }
    System.arraycopy(numbers, 0, row, 0, row.length);
  }

  private void requireCells(TextRecord record) {
    int needed = columns.size();
    while (needed > 0 && columns.get(needed - 1).kind() == Column.Kind.EMPTY) {
      needed--;
    }
    if (record.width() > columns.size() || record.cells().size() < needed) {
      int found = record.cells().size() < needed ? record.cells().size() : record.width();
      throw new InputException(
          "line %d, column %d: the line has %d cell%s, but the table has %d columns; correct or remove it"
              .formatted(
                  record.line(),
                  Math.min(found, needed) + 1,
                  found,
                  found == 1 ? "" : "s",
                  needed));
    }
  }

  private double number(TextRecord record, Column column) {
    String cell = record.cell(column.index());
    double value = decimals.parse(cell);
    if (Float.isFinite((float) value)) {
      return value;
    }
    if (ignored[column.index()]) {
      return 0;
    }
    if (gaps && CellType.isGap(cell)) {
      return Double.NaN;
    }
    String quoted = MessageText.quote(cell);
    throw fault(
        record,
        column,
        switch (CellType.of(cell)) {
          case EMPTY -> "the cell is empty; " + Gaps.CURE;
          case MISSING ->
              quoted
                  + " is not a finite number; "
                  + (CellType.isGap(cell) ? Gaps.CURE : "correct it, or remove the row");
          case TEXT ->
              quoted
                  + " is not a number; correct it"
                  + (record.line() == firstLine
                      ? ", or add `header=true` if this line holds names"
                      : "");
          case NUMBER ->
              Double.isNaN(value)
                  ? "%s is ambiguous where the decimal mark is '%c'; use one mark, and no grouping"
                      .formatted(quoted, decimals.mark())
                  : quoted + " is too large for float32; rescale the column";
        });
  }

  private static InputException fault(TextRecord record, Column column, String cause) {
    return new InputException("line " + record.line() + ", " + column.place() + ": " + cause);
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
