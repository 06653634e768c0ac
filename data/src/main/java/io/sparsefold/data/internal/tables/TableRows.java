package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.Selection;
import io.sparsefold.data.internal.read.StoredVector;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;

/**
 * One pass over a table, which turns its cells into rows. It does not start if there is a doubt.
 */
record TableRows(
    TableFile file,
    TableFile.Schema schema,
    Selection selection,
    ReadOptions options,
    String doubt) {
  /** The values are room for a row. */
  void read(double[] values, RowSink sink) throws IOException {
    if (!doubt.isEmpty()) {
      throw new InputException(doubt);
    }
    TotalLine totals = new TotalLine(schema.columns());
    Column id = selection.id();
    StoredVector dense = new StoredVector(values.length, null, values);
    List<Column> spacers = schema.columns().stream().filter(Column::isSpacer).toList();
    IntStream ends = schema.columns().stream().mapToInt(it -> it.isSpacer() ? 0 : it.index() + 1);
    int needed = ends.max().orElse(0);
    IOConsumer<TableRecord> add =
        record -> {
          requireCells(record, needed, spacers);
          if (id != null && values.length == 0 && record.cell(id.index()).isEmpty()) {
            throw fault(record, id, "the cell is empty; give every row a label");
          } else if (id != null || options.cells) {
            sink.describe(
                row -> id == null ? "" : record.cell(id.index()),
                row -> selection.aside().stream().map(it -> record.cell(it.index())).toList());
          }
          for (int j = 0; j < values.length && !selection.isList(); j++) {
            values[j] = number(record, j, sink.count() == 0);
          }
          StoredVector row = selection.isList() ? list(record, values) : dense;
          if (schema.sheet()) {
            totals.add(record, row.values());
          }
          sink.add(row);
        };
    try (Stream<TableRecord> records = schema.rows().apply(selection)) {
      records.forEachOrdered(add.asConsumer());
    }
    totals.doubt().ifPresent(sink.doubts::add);
  }

  /** A spacer is a nameless column that has no value in the first rows. */
  private void requireCells(TableRecord record, int needed, List<Column> spacers) {
    int size = record.cells().size();
    int found = size > schema.columns().size() ? Math.max(needed, record.width()) : size;
    if (found < needed || found > schema.columns().size()) {
      throw fault(
          record,
          new Column("", found < needed ? found : found - 1, Column.Kind.EMPTY),
          "the line has %d cell%s, but the table has %d columns; correct or remove it"
              .formatted(found, found == 1 ? "" : "s", needed));
    }
    for (Column spacer : spacers) {
      if (!record.cell(spacer.index()).isEmpty()) {
        throw fault(record, spacer, "its column is empty above; clear it, or fill the column");
      }
    }
  }

  private StoredVector list(TableRecord record, double[] values) {
    Column column = selection.features().get(0);
    StoredVector list = record.vector(column.index());
    if (list != null && list.size() == values.length) {
      return list;
    }
    String cause = "is not a list of " + values.length + " numbers, as the first is; correct it";
    if (list != null) {
      throw fault(record, column, "it " + cause);
    }
    Arrays.fill(values, gap(record, column, cause));
    return new StoredVector(values.length, null, values);
  }

  private double number(TableRecord record, int place, boolean first) {
    Column column = selection.features().get(place);
    if (!column.isPresent()) {
      return 0;
    }
    // Beside decimal commas, a point must not pass.
    double value =
        schema.mark() == '.'
            ? record.number(column.index())
            : CellType.number(record.cell(column.index()).replace('.', '_').replace(',', '.'));
    if (Float.isFinite((float) value)) {
      return value;
    } else if (selection.ignored().contains(place)) {
      return 0;
    }
    String hint = first ? ", or add `header=true` if this line holds names" : "";
    String mark =
        "is ambiguous where the decimal mark is '"
            + schema.mark()
            + "'; use one mark, and no grouping";
    String cause =
        switch (CellType.of(record.cell(column.index()))) {
          case EMPTY, MISSING -> "is not a finite number; correct it, or remove the row";
          case TEXT ->
              "is not a number; correct it, or name it in `missingValue` if it is a gap" + hint;
          case NUMBER ->
              Double.isNaN(value) ? mark : "is too large for float32; rescale the column";
        };
    return gap(record, column, cause);
  }

  /** NaN for a cell that has no value, if that is allowed. */
  private double gap(TableRecord record, Column column, String otherwise) {
    String cell = record.cell(column.index());
    if (!CellType.isGap(cell) && !options.missingValues.contains(cell)) {
      throw fault(record, column, MessageText.quote(cell) + " " + otherwise);
    } else if (!options.gaps) {
      String cause = cell.isEmpty() ? "the cell is empty" : MessageText.quote(cell) + " is a gap";
      throw fault(record, column, cause + "; " + Gaps.CURE);
    }
    return Double.NaN;
  }

  private InputException fault(TableRecord record, Column column, String cause) {
    return new InputException(file.place(record.line(), column) + ": " + cause);
  }
}
