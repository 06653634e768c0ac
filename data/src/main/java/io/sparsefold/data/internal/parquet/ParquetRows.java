package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.RoundingCheck;
import io.sparsefold.data.internal.read.Selection;
import io.sparsefold.data.internal.read.SparseRows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.jspecify.annotations.Nullable;

/** One pass over chosen columns of Parquet parts. It unpacks one page of each column at a time. */
final class ParquetRows implements Cursor {
  private static final int SPARSE_BATCH = 256;

  private final Iterator<ParquetPart> parts;
  private final Selection selection;
  private final boolean gaps;

  /** The first vector, which sets the width and the storage, if rows are vectors. */
  private final @Nullable StoredVector first;

  private final RoundingCheck rounding = new RoundingCheck();

  /** The fields of the current part that are read, and their readers in its current row group. */
  private final Map<Column, ParquetField> fields = new HashMap<>();

  private final Map<Column, List<ParquetColumnReader>> readers = new HashMap<>();
  private @Nullable ParquetPart part;
  private @Nullable ParquetFileReader file;
  private long leftInGroup;
  private long doneInPart;
  private long done;

  ParquetRows(
      List<ParquetPart> parts, Selection selection, boolean gaps, @Nullable StoredVector first) {
    this.parts = parts.iterator();
    this.selection = selection;
    this.gaps = gaps;
    this.first = first;
  }

  /** The first row that is not null in the selected column of vectors. */
  StoredVector firstVector() throws IOException {
    for (ParquetPart at = seek(); at != null; leftInGroup--, at = seek()) {
      List<ParquetColumnReader> stored = readers(selection.features().get(0));
      Optional<StoredVector> vector =
          at.guard(() -> Optional.ofNullable(StoredVector.read(stored, ++doneInPart)));
      if (vector.isPresent() && vector.get().size() > 0) {
        return vector.get();
      }
    }
    throw new InputException("it is empty: no row has a list of numbers");
  }

  @Override
  public @Nullable Batch next() throws IOException {
    ParquetPart at = seek();
    return at == null ? null : at.guard(this::batch);
  }

  /** Moves on to a row group that has rows left, and returns its part; null after the last. */
  private @Nullable ParquetPart seek() throws IOException {
    while (leftInGroup <= 0) {
      if (part != null && doneInPart < part.rows()) {
        leftInGroup = part.guard(this::startGroup);
      } else if (parts.hasNext()) {
        close();
        ParquetPart next = parts.next();
        file = next.guard(() -> startPart(next));
        part = next;
        doneInPart = 0;
      } else {
        return null;
      }
    }
    return part;
  }

  private ParquetFileReader startPart(ParquetPart next) throws IOException {
    fields.clear();
    for (int j = 0; j < selection.features().size(); j++) {
      Column column = selection.features().get(j);
      ParquetField found = next.fields().get(column.name());
      boolean unusable = found == null || found.kind() == Column.Kind.TEXT;
      if (!column.isPresent() || (unusable && selection.ignored().contains(j))) {
        continue;
      }
      ParquetField field = choose(next, column);
      if (unusable
          || !field.stored().get(0).isNumeric()
          || (field.kind() == Column.Kind.LIST) != selection.isList()) {
        throw new InputException(
            "%s does not hold %s; save it as numbers, lists of numbers or Spark vectors"
                .formatted(column.place(), selection.isList() ? "lists of numbers" : "numbers"));
      }
    }
    Column id = selection.id();
    if (id != null && choose(next, id).stored().stream().anyMatch(ParquetColumn::isList)) {
      throw new InputException(id.place() + " holds lists, so it cannot serve as labels or ids");
    }
    selection.aside().stream()
        .filter(column -> next.fields().containsKey(column.name()))
        .forEach(column -> choose(next, column));
    ParquetFileReader opened = next.open();
    opened.setRequestedSchema(
        fields.values().stream()
            .flatMap(field -> field.stored().stream())
            .map(ParquetColumn::descriptor)
            .toList());
    return opened;
  }

  private ParquetField choose(ParquetPart from, Column column) {
    ParquetField field = from.fields().get(column.name());
    if (field == null) {
      throw new InputException(
          "it lacks %s, which other parts have; give all the same columns, or `ignore` that one"
              .formatted(column.place()));
    }
    fields.put(column, field);
    return field;
  }

  /** Opens the columns of the next row group, and returns its number of rows. */
  private long startGroup() throws IOException {
    readers.clear();
    PageReadStore group = Objects.requireNonNull(file).readNextRowGroup();
    fields.forEach(
        (column, field) ->
            readers.put(
                column,
                field.stored().stream()
                    .map(stored -> new ParquetColumnReader(stored, group))
                    .toList()));
    return group.getRowCount();
  }

  private List<ParquetColumnReader> readers(Column column) {
    return readers.getOrDefault(column, List.of());
  }

  private Batch batch() {
    int width = first == null ? selection.features().size() : first.size();
    boolean sparse = first != null && first.indices() != null;
    int count = (int) Math.min(leftInGroup, sparse ? SPARSE_BATCH : Cursor.rowsFor(width));
    // A column can be read only once, though it may be the id, a cell and an ignored feature.
    Map<Column, List<@Nullable String>> texts = new HashMap<>();
    Stream.concat(Stream.ofNullable(selection.id()), selection.aside().stream())
        .distinct()
        .forEach(
            column -> texts.put(column, Stream.generate(() -> text(column)).limit(count).toList()));
    Matrix rows = first == null ? numbers(count, width, texts) : vectors(count, width, sparse);
    List<String> ids = new ArrayList<>();
    List<List<String>> cells = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int row = i;
      Function<Column, Optional<String>> cell =
          column -> Optional.ofNullable(Objects.requireNonNull(texts.get(column)).get(row));
      Column id = selection.id();
      if (id != null) {
        ids.add(
            cell.apply(id).orElseThrow(() -> missing(row, id, "fill it in, or remove the row")));
      }
      if (!selection.aside().isEmpty()) {
        cells.add(selection.aside().stream().map(column -> cell.apply(column).orElse("")).toList());
      }
    }
    done += count;
    doneInPart += count;
    leftInGroup -= count;
    return new Batch(rows, ids, cells);
  }

  private @Nullable String text(Column column) {
    ParquetField field = fields.get(column);
    if (field == null || field.stored().isEmpty()) {
      return field == null ? null : field.partition();
    }
    List<@Nullable String> parts = readers(column).stream().map(ParquetColumnReader::text).toList();
    return field.isSparkVector() ? parts.toString() : parts.get(0);
  }

  private Matrix numbers(int count, int width, Map<Column, List<@Nullable String>> texts) {
    float[][] rows = new float[count][width];
    for (int j = 0; j < width; j++) {
      Column column = selection.features().get(j);
      boolean mayLack = gaps || selection.ignored().contains(j);
      List<@Nullable String> read = texts.get(column);
      for (ParquetColumnReader values : readers(column)) {
        for (int i = 0; i < count; i++) {
          double value = read == null ? values.number() : number(read.get(i));
          if (Double.isNaN(value) && !mayLack) {
            throw missing(i, column, Gaps.CURE);
          }
          rounding.add(done + i, j, value);
          rows[i][j] = (float) value;
        }
      }
    }
    return DenseMatrix.of(rows, width);
  }

  private static double number(@Nullable String text) {
    return text != null && Labels.isNumber(text) ? Double.parseDouble(text) : Double.NaN;
  }

  private Matrix vectors(int count, int width, boolean sparse) {
    SparseRows scattered = new SparseRows(sparse ? count : 0, width);
    float[][] rows = new float[sparse ? 0 : count][width];
    for (int i = 0; i < count; i++) {
      StoredVector vector = vector(i, width);
      for (int k = 0; k < vector.values().length; k++) {
        if (sparse) {
          scattered.add(i, vector.column(k), vector.values()[k]);
        } else {
          rows[i][vector.column(k)] = (float) vector.values()[k];
        }
      }
      for (int k = 0; rounding.samples(done + i) && k < vector.values().length; k++) {
        rounding.add(done + i, vector.column(k), vector.values()[k]);
      }
    }
    return sparse ? scattered.build() : DenseMatrix.of(rows, width);
  }

  private StoredVector vector(int i, int width) {
    Column column = selection.features().get(0);
    StoredVector vector = StoredVector.read(readers(column), doneInPart + i + 1);
    if (vector == null && !gaps) {
      throw missing(i, column, Gaps.CURE);
    } else if (vector != null && vector.size() != width) {
      throw new InputException(
          "row %d has a list of %d values, but the first has %d; give all the same length"
              .formatted(doneInPart + i + 1, vector.size(), width));
    }
    return vector == null ? StoredVector.absent(width) : vector;
  }

  private InputException missing(int i, Column column, String cure) {
    return new InputException(
        "row %d, column %s: the value is missing; %s"
            .formatted(doneInPart + i + 1, column.name(), cure));
  }

  @Override
  public RoundingCheck rounding() {
    return rounding;
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
