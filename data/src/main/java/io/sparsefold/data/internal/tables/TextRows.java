package io.sparsefold.data.internal.tables;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Batch;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.MessageText;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a text table. A plain line is read straight from its bytes. Any other, whether
 * quoted, blank or faulty, is cut into strings and looked at with care.
 */
final class TextRows implements Cursor {
  private final Input input;
  private final Lines lines;
  private final Separator separator;
  private final List<Column> columns;
  private final long firstLine;
  private final Decimals decimals;
  private final int width;
  private final int idIndex;

  /** For each column of the file, its place in a row, or -1. */
  private final int[] places;

  /** For each column of the file, whether anything but a number is read as 0. */
  private final boolean[] ignored;

  private String id = "";
  private long passedOver;
  private long firstPassedOver;
  private long passedBeforeLastRow;

  /** The first line of empty cells, which may be a row of missing values; 0 if none has come. */
  private long firstHollow;

  private boolean hollowAmongRows;

  /**
   * All that a pass must know. It keeps none of the lines that it was judged from, as thousands of
   * files may be open.
   *
   * @param firstLine where the values start, from 1
   */
  record Plan(
      Input input,
      Separator separator,
      char mark,
      List<Column> columns,
      long firstLine,
      Selection selection)
      implements RowSet.Pass {
    @Override
    public Cursor start() throws IOException {
      return new TextRows(this);
    }
  }

  private TextRows(Plan plan) throws IOException {
    Selection selection = plan.selection;
    input = plan.input;
    separator = plan.separator;
    columns = plan.columns;
    firstLine = plan.firstLine;
    decimals = new Decimals(plan.mark);
    width = selection.features().size();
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
  public @Nullable Batch next() throws IOException {
    List<float[]> rows = new ArrayList<>();
    List<String> ids = new ArrayList<>();
    while (rows.size() < Cursor.rowsFor(width) && lines.next()) {
      float[] row = new float[width];
      if (lines.number() >= firstLine && (readPlain(row) || readWithCare(row))) {
        rows.add(row);
        passedBeforeLastRow = passedOver;
        hollowAmongRows = firstHollow > 0;
        if (idIndex >= 0) {
          ids.add(id);
        }
      }
    }
    if (!rows.isEmpty()) {
      return new Batch(DenseMatrix.of(rows.toArray(float[][]::new), width), ids);
    }
    if (hollowAmongRows) {
      input.warning(
          "line %d has only empty cells; such lines are no rows, so if values are missing there, fill them in"
              .formatted(firstHollow));
    }
    if (passedBeforeLastRow > 0) {
      input.notice(
          "passed over %d blank or comment line%s, first at line %d"
              .formatted(passedBeforeLastRow, passedBeforeLastRow > 1 ? "s" : "", firstPassedOver));
    }
    return null;
  }

  /** Reads a line that has nothing but the expected cells, and no quotes. */
  private boolean readPlain(float[] row) {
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
        float value = (float) decimals.scan(bytes, at, end);
        if (!Float.isFinite(value)) {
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
      }
      if (j == idIndex) {
        id = Lines.text(bytes, from, at).strip();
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
  private boolean readWithCare(float[] row) throws IOException {
    TextRecord record = TextRecord.read(lines, separator);
    if (record.isBlank() || record.isRemark(columns.size())) {
      firstPassedOver = passedOver++ == 0 ? record.line() : firstPassedOver;
      if (!record.isBlank()) {
        passedBeforeLastRow = passedOver;
      } else if (firstHollow == 0 && !lines.text().trim().isEmpty()) {
        firstHollow = record.line();
      }
      return false;
    }
    requireCells(record);
    for (Column column : columns) {
      String cell = record.cell(column.index());
      if (places[column.index()] >= 0) {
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

  private float number(TextRecord record, Column column) {
    String cell = record.cell(column.index());
    double value = decimals.parse(cell);
    if (Float.isFinite((float) value)) {
      return (float) value;
    }
    if (ignored[column.index()]) {
      return 0;
    }
    String quoted = MessageText.quote(cell);
    throw fault(
        record,
        column,
        switch (CellType.of(cell)) {
          case EMPTY -> "the cell is empty; fill it in, or remove the row";
          case MISSING -> quoted + " is not a finite number; fill it in, or remove the row";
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
