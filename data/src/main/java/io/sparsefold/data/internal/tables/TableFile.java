package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import io.sparsefold.data.internal.read.StoredVector;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOFunction;
import org.jspecify.annotations.Nullable;

/** A format whose records are cut into cells. It need only say what its columns are. */
public abstract class TableFile implements DataFile {
  private static final Pattern FRACTION =
      Pattern.compile("[-+\u2212]?\\d*[.,]\\d+([eE][-+]?\\d+)?");
  private static final Pattern THOUSANDS = Pattern.compile("[-+\u2212]?[1-9]\\d{0,2}[.,]\\d{3}");

  /** A number with a currency, a percent sign, a unit or a bound, or an accountant's brackets. */
  private static final Pattern QUANTITY =
      Pattern.compile(
          "[-+\u2212<>(]? ?(\\p{Sc} ?-?\\d[\\d.,' ]*|\\d[\\d.,' ]*[%\\p{Sc}]|(\\d+ |\\d+[.,]\\d+ ?)[\\p{L}\u00b0/]{1,4}|\\d+[.,]\\d+-?)\\)?");

  /** The file. */
  protected final Input input;

  /** The number of rows that the file states, if it does. */
  protected long stated = RowSet.UNCOUNTED;

  /** The width of its sparse lists, if it states that. */
  int sparseWidth;

  /** The column that names the rows by the format's own rule, if any does. */
  @Nullable String ownIds;

  /**
   * What a table holds.
   *
   * @param sample its first rows
   * @param rows all of them, with at least the selected cells, and without any line that is no row
   * @param sheet whether people lay it out, and so may end it with totals
   * @param mark the decimal mark, unless the numbers show another
   */
  public record Schema(
      List<Column> columns,
      List<TableRecord> sample,
      IOFunction<Selection, Stream<TableRecord>> rows,
      boolean sheet,
      char mark) {}

  /** For a file. */
  protected TableFile(Input input) {
    this.input = input;
  }

  /** Finds what it holds; a file that is only labels may have phrases for them. */
  protected abstract Schema schema(ReadOptions options, boolean onlyLabels) throws IOException;

  /** What messages call a cell. */
  protected String place(long line, Column column) {
    return "line " + line + ", " + column.place();
  }

  @Override
  public List<Variable> contents(ReadOptions options) throws IOException {
    return schema(options, false).columns.stream()
        .filter(column -> column.kind() != Column.Kind.EMPTY)
        .map(column -> new Variable(column.key(), Require.word(column.kind()), List.of()))
        .toList();
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions given) throws IOException {
    Schema found = schema(given, false);
    ReadOptions options =
        given.idColumn == null && !given.transpose ? given.with(it -> it.idColumn = ownIds) : given;
    Selection selection = Selection.of(found.columns, name, options, input);
    boolean everyNumber =
        name == null && options.width == 0 && options.wanted.isEmpty() && !options.transpose;
    Optional<String> doubt =
        selection.unusedText(found.columns, options).stream()
            .filter(column -> everyNumber && !selection.isList())
            .flatMap(column -> doubt(column, TableRecord.column(found.sample, column.index())))
            .findFirst();
    // The pass keeps none of the sample, as thousands of files may be open.
    char mark = decimalMark(found, selection);
    Schema schema = new Schema(found.columns, List.of(), found.rows, found.sheet, mark);
    StoredVector first = selection.isList() ? firstVector(schema, selection) : null;
    int width = first == null ? selection.features().size() : RowSet.requireWidth(first.size());
    TableRows rows = new TableRows(this, schema, selection, options, doubt.orElse(""));
    boolean sparse = first != null && first.indices() != null;
    return new RowSet(stated, width, sparse, selection, sink -> rows.read(new double[width], sink));
  }

  /** The first list that is not missing sets the width and the storage. */
  private StoredVector firstVector(Schema schema, Selection selection) throws IOException {
    if (sparseWidth > 0) {
      return new StoredVector(sparseWidth, new double[0], new double[0]);
    }
    try (Stream<TableRecord> rows = schema.rows.apply(selection)) {
      return rows.flatMap(row -> Stream.ofNullable(row.vector(selection.features().get(0).index())))
          .filter(vector -> vector.size() > 0)
          .findFirst()
          .orElseThrow(() -> new InputException("it is empty: no row has a list of numbers"));
    }
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    Schema schema = schema(options, name == null);
    Selection selection =
        new Selection(List.of(), Selection.labels(schema.columns, name), Set.of(), List.of());
    TableRows rows = new TableRows(this, schema, selection, options, "");
    return new RowSet(stated, 0, false, selection, sink -> rows.read(new double[0], sink)).ids();
  }

  /** Why a column of text may be meant as a feature, if it may. */
  private static Stream<String> doubt(Column column, List<String> cells) {
    List<String> values = cells.stream().filter(QUANTITY.asMatchPredicate()).toList();
    Pattern telling = 2 * values.size() > cells.size() ? QUANTITY : FRACTION;
    String cure =
        "; if it is a feature, save it as plain numbers, and if not, add `ignore="
            + column.key()
            + "`";
    String fault = column.place() + " is text, but holds values such as ";
    Stream<String> examples = cells.stream().filter(telling.asMatchPredicate());
    return examples.map(cell -> fault + MessageText.quote(cell) + cure);
  }

  /** The decimal mark of the features. It is never guessed from the like of 1,234. */
  private static char decimalMark(Schema schema, Selection selection) {
    String ambiguous = null;
    boolean points = false;
    for (TableRecord row : schema.sample) {
      for (int place = 0; place < selection.features().size(); place++) {
        Column column = selection.features().get(place);
        String cell = selection.ignored().contains(place) ? "" : row.cell(column.index());
        if (FRACTION.matcher(cell).matches()) {
          boolean comma = cell.contains(",");
          if (!THOUSANDS.matcher(cell).matches()) {
            return comma ? ',' : '.';
          }
          points |= !comma;
          if (comma && ambiguous == null) {
            ambiguous =
                "line %d, %s: %s".formatted(row.line(), column.place(), MessageText.quote(cell));
          }
        }
      }
    }
    if (ambiguous != null && (points || schema.mark != ',')) {
      throw new InputException(
          ambiguous
              + " may have a decimal comma or a thousands separator; save the numbers with a decimal point and no grouping");
    }
    return points ? '.' : schema.mark;
  }
}
