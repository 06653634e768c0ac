package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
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

  /** Refuses a file that is not text. This is the format of last resort. */
  public TextFile(Input input) {
    this.input = input;
    long controls = input.head().chars().filter(c -> c < '\t').count();
    if (Lines.wideCharset(input.head()) == null && 200 * controls > input.head().length()) {
      throw new InputException(
          "its format is unknown; use CSV, npy, npz, MAT, HDF5, IDX, LIBSVM, Parquet or images");
    }
  }

  @Override
  public List<Entry> contents(ReadOptions options) throws IOException {
    return Selection.entries(
        TableSchema.of(Dialect.of(input, false).start(), options.header(), input).columns());
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    Dialect dialect = Dialect.of(input, false);
    if (!Boolean.FALSE.equals(options.header())) {
      dialect.requireUnambiguous();
    }
    TableSchema layout = TableSchema.of(dialect.start(), options.header(), input);
    Selection selection = Selection.of(layout.columns(), name, options, input);

    RowSet rows =
        new RowSet(
            RowSet.UNCOUNTED,
            RowSet.requireWidth(selection.features().size()),
            RowSet.Storage.DENSE,
            selection,
            List.of(),
            pass(dialect, layout, selection));
    return Tables.oriented(rows, options);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    Dialect dialect = Dialect.of(input, name == null);
    TableSchema layout = TableSchema.of(dialect.start(), options.header(), input);
    Selection selection = new Selection(List.of(), Selection.labels(layout.columns(), name));
    return Tables.ids(pass(dialect, layout, selection));
  }

  private RowSet.Pass pass(Dialect dialect, TableSchema layout, Selection selection) {
    int[] features =
        IntStream.range(0, selection.features().size())
            .filter(place -> !selection.ignored().contains(place))
            .map(place -> selection.features().get(place).index())
            .toArray();
    char mark = dialect.decimalMark(layout.body(), features);
    return new TextRows.Plan(
        input, dialect.separator(), mark, layout.columns(), layout.body().get(0).line(), selection);
  }
}
