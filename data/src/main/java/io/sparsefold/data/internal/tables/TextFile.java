package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table as text: CSV, TSV or numbers between spaces, as programs and spreadsheets save them. */
public final class TextFile implements DataFile {
  private final Input input;

  private final @Nullable Separator separator;

  /** A table that was converted from another format, so that its separator is known. */
  TextFile(Input input, Separator separator) {
    this.input = input;
    this.separator = separator;
  }

  /** Refuses a file that is no table of text. This is the format of last resort. */
  public TextFile(Input input) {
    this.input = input;
    separator = null;
    ForeignSyntax.refuse(input.head());
    long controls = input.head().chars().filter(c -> c < '\t').count();
    if (Lines.wideCharset(input.head()) == null && 200 * controls > input.head().length()) {
      throw new InputException(
          "its format is unknown; use CSV, xlsx, JSON Lines, npy, npz, MAT, HDF5, Parquet, or"
              + " another of the formats that the manual lists");
    }
  }

  @Override
  public List<Entry> contents(ReadOptions options) throws IOException {
    return Selection.entries(TableSchema.of(dialect(false).start(), options, input).columns());
  }

  private Dialect dialect(boolean phrases) throws IOException {
    return separator == null ? Dialect.of(input, phrases) : Dialect.of(input, separator);
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    Dialect dialect = dialect(false);
    if (!Boolean.FALSE.equals(options.header())) {
      dialect.requireUnambiguous();
    }
    TableSchema schema = TableSchema.of(dialect.start(), options, input);
    Selection selection = Selection.of(schema.columns(), name, options, input);
    if (name == null && options.wanted().isEmpty()) {
      warnOfColumns(schema, selection, options);
    }
    TextRows.Plan plan = plan(dialect, schema, selection, options);
    return Tables.rows(selection, plan.width(), plan, options);
  }

  private void warnOfColumns(TableSchema schema, Selection selection, ReadOptions options) {
    for (Column column : selection.unusedText(schema.columns(), options)) {
      ColumnWarnings.ofText(column, schema.cells(column), input);
    }
    Column first = selection.features().get(0);
    if (!selection.ignored().contains(0) && selection.features().size() > 1) {
      ColumnWarnings.ofFirstFeature(
          first, schema.cells(first), schema.cells(selection.features().get(1)), input);
    }
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    Dialect dialect = dialect(name == null);
    TableSchema schema = TableSchema.of(dialect.start(), options, input);
    Selection selection = new Selection(List.of(), Selection.labels(schema.columns(), name));
    return Tables.ids(plan(dialect, schema, selection, options));
  }

  private TextRows.Plan plan(
      Dialect dialect, TableSchema schema, Selection selection, ReadOptions options) {
    int[] features =
        IntStream.range(0, selection.features().size())
            .filter(place -> !selection.ignored().contains(place))
            .map(place -> selection.features().get(place).index())
            .toArray();
    char mark = dialect.decimalMark(schema.body(), features);
    int width =
        selection.isList()
            ? NumberList.length(schema.cells(selection.features().get(0)).get(0))
            : selection.features().size();
    long first = schema.body().get(0).line();
    long above =
        dialect.start().stream()
            .mapToLong(TextRecord::line)
            .filter(line -> line < first)
            .max()
            .orElse(0);
    return new TextRows.Plan(
        input,
        dialect.separator(),
        mark,
        schema.columns(),
        first,
        above,
        selection,
        width,
        options.gaps());
  }
}
