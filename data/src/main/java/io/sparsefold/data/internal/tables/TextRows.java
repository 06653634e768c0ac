package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** One pass over a table, which turns its cells into rows of float32. */
final class TextRows {
  private final TableFile file;
  private final TableFile.Schema schema;
  private final Selection selection;
  private final ReadOptions options;
  private final double[] values;

  /** The nameless columns that have no value in the first rows. */
  private final List<Column> spacers;

  /** The number of cells that a record must have. */
  private final int needed;

  TextRows(
      TableFile file,
      TableFile.Schema schema,
      Selection selection,
      int width,
      ReadOptions options) {
    this.file = file;
    this.schema = schema;
    this.selection = selection;
    this.options = options;
    values = new double[width];
    spacers = schema.columns().stream().filter(Column::isSpacer).toList();
    needed =
        schema.columns().stream()
            .filter(it -> !it.isSpacer())
            .mapToInt(it -> it.index() + 1)
            .max()
            .orElse(0);
  }

  void read(RowSink sink) throws IOException {
    TotalLine totals = new TotalLine(schema.columns());
    Column id = selection.id();
    try (Stream<TextRecord> records = schema.rows().get()) {
      records.forEachOrdered(
          record -> {
            requireCells(record);
            if (selection.isList()) {
              readList(record, selection.features().get(0));
            } else {
              for (int j = 0; j < values.length; j++) {
                values[j] = number(record, j, sink.count() == 0);
              }
            }
            if (id != null && values.length == 0 && record.cell(id.index()).isEmpty()) {
              throw fault(record, id, "the cell is empty; give every row a label");
            } else if (id != null || options.cells) {
              sink.describe(
                  id == null ? "" : record.cell(id.index()),
                  selection.aside().stream().map(Column::index).map(record::cell).toList());
            }
            totals.add(record, values);
            sink.add(values);
          });
    }
    totals.doubt().filter(doubt -> schema.sheet()).ifPresent(sink.doubts()::add);
  }

  private void requireCells(TextRecord record) {
    boolean few = record.cells().size() < needed;
    if (few || record.width() > schema.columns().size()) {
      int found = few ? record.cells().size() : record.width();
      throw fault(
          record,
          new Column("", few ? found : found - 1, Column.Kind.EMPTY),
          "the line has %d cell%s, but the table has %d columns; correct or remove it"
              .formatted(found, found == 1 ? "" : "s", needed));
    }
    for (Column spacer : spacers) {
      if (!record.cell(spacer.index()).isEmpty()) {
        throw fault(
            record,
            spacer,
            "it stands in a column that is empty above; clear it, or fill the column");
      }
    }
  }

  private void readList(TextRecord record, Column column) {
    String cell = record.cell(column.index());
    double[] numbers = NumberList.parse(cell);
    if (numbers != null && numbers.length == values.length) {
      System.arraycopy(numbers, 0, values, 0, values.length);
    } else {
      Arrays.fill(
          values,
          gap(
              record,
              column,
              "is not a list of %d numbers, as the first is; correct it".formatted(values.length)));
    }
  }

  private double number(TextRecord record, int place, boolean first) {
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
    return gap(
        record,
        column,
        switch (CellType.of(record.cell(column.index()))) {
          case EMPTY, MISSING -> "is not a finite number; correct it, or remove the row";
          case TEXT ->
              "is not a number; correct it, or name it in `missingValue` if it marks a gap"
                  + (first ? ", or add `header=true` if this line holds names" : "");
          case NUMBER ->
              Double.isNaN(value)
                  ? "is ambiguous where the decimal mark is '"
                      + schema.mark()
                      + "'; use one mark, and no grouping"
                  : "is too large for float32; rescale the column";
        });
  }

  /** NaN for a cell that has no value, if that is allowed. */
  private double gap(TextRecord record, Column column, String otherwise) {
    String cell = record.cell(column.index());
    if (!CellType.isGap(cell) && !options.missingValues.contains(cell)) {
      throw fault(record, column, MessageText.quote(cell) + " " + otherwise);
    } else if (!options.gaps) {
      throw fault(
          record,
          column,
          (cell.isEmpty() ? "the cell is empty; " : MessageText.quote(cell) + " is a gap; ")
              + Gaps.CURE);
    }
    return Double.NaN;
  }

  private InputException fault(TextRecord record, Column column, String cause) {
    return new InputException(file.place(record.line(), column) + ": " + cause);
  }
}
