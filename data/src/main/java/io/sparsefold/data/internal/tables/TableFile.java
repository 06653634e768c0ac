package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/** A format whose records are cut into cells of text. It need only say what its columns are. */
abstract class TableFile implements DataFile {
  private static final Pattern FRACTION =
      Pattern.compile("[-+\u2212]?\\d*[.,]\\d+([eE][-+]?\\d+)?");
  private static final Pattern THOUSANDS = Pattern.compile("[-+\u2212]?[1-9]\\d{0,2}[.,]\\d{3}");

  /** A number with a currency, a percent sign, a unit or a bound, or an accountant's brackets. */
  private static final Pattern QUANTITY =
      Pattern.compile(
          "[-+\u2212<>(]? ?(\\p{Sc} ?-?\\d[\\d.,' ]*|\\d[\\d.,' ]*[%\\p{Sc}]|(\\d+ |\\d+[.,]\\d+ ?)[\\p{L}\u00b0/]{1,4}|\\d+[.,]\\d+-?)\\)?");

  final Input input;

  /** The number of rows that the file states, if it does. */
  long stated = RowSet.UNCOUNTED;

  /**
   * What a table holds.
   *
   * @param sample its first rows
   * @param rows all of them, without any line that is no row
   * @param sheet whether people lay it out, and so may end it with totals
   * @param mark the decimal mark, unless the numbers show another
   */
  record Schema(
      List<Column> columns,
      List<TextRecord> sample,
      IOSupplier<Stream<TextRecord>> rows,
      boolean sheet,
      char mark) {}

  TableFile(Input input) {
    this.input = input;
  }

  /** Finds what it holds; a file that is only labels may have phrases for them. */
  abstract Schema schema(ReadOptions options, boolean onlyLabels) throws IOException;

  /** What messages call a cell. */
  String place(long line, Column column) {
    return "line " + line + ", " + column.place();
  }

  @Override
  public List<Variable> contents(ReadOptions options) throws IOException {
    return Selection.entries(schema(options, false).columns);
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    Schema schema = schema(options, false);
    Selection selection = Selection.of(schema.columns, name, options, input);
    int width =
        selection.isList()
            ? NumberList.length(
                TextRecord.column(schema.sample, selection.features().get(0).index()))
            : selection.features().size();
    boolean everyNumber =
        name == null
            && options.width == 0
            && options.wanted.isEmpty()
            && !selection.isList()
            && !options.transpose;
    Optional<String> doubt =
        everyNumber
            ? selection.unusedText(schema.columns, options).stream()
                .flatMap(column -> doubt(column, TextRecord.column(schema.sample, column.index())))
                .findFirst()
            : Optional.empty();
    // The pass keeps none of the sample, as thousands of files may be open.
    Schema kept =
        new Schema(
            schema.columns, List.of(), schema.rows, schema.sheet, decimalMark(schema, selection));
    return new RowSet(
        stated,
        width,
        false,
        selection,
        sink -> {
          if (doubt.isPresent()) {
            throw new InputException(doubt.get());
          }
          new TextRows(this, kept, selection, width, options).read(sink);
        });
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    Schema schema = schema(options, name == null);
    Selection selection = new Selection(List.of(), Selection.labels(schema.columns, name));
    return new RowSet(
            stated, 0, false, selection, new TextRows(this, schema, selection, 0, options)::read)
        .ids();
  }

  /** Why a column of text may be meant as a feature, if it may. */
  private static Stream<String> doubt(Column column, List<String> cells) {
    List<String> values = cells.stream().filter(QUANTITY.asMatchPredicate()).toList();
    return (2 * values.size() > cells.size()
            ? values.stream()
            : cells.stream().filter(FRACTION.asMatchPredicate()))
        .map(
            cell ->
                "%s is text, but holds values such as %s; if it is a feature, save it as plain numbers, and if not, add `ignore=%s`"
                    .formatted(column.place(), MessageText.quote(cell), column.key()));
  }

  /** The decimal mark of the features. It is never guessed from the like of 1,234. */
  private static char decimalMark(Schema schema, Selection selection) {
    String ambiguous = null;
    boolean points = false;
    for (TextRecord row : schema.sample) {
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
