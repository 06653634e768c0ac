package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.RoundingCheck;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.apache.parquet.format.RowGroup;
import org.jspecify.annotations.Nullable;

/** One pass over chosen columns of Parquet parts. It holds one page of each column at a time. */
final class ParquetRows implements Cursor {
  /** What Hive and Spark call the partition of nulls. */
  private static final String NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

  private final Iterator<AlignedPart> parts;
  private final Selection selection;
  private final boolean gaps;
  private final RoundingCheck rounding = new RoundingCheck();
  private final @Nullable ParquetVectors vectors;

  /** The readers of the numeric features that this part has, by their place in a row. */
  private final Map<Integer, ParquetColumnReader> features = new HashMap<>();

  private @Nullable AlignedPart current;
  private @Nullable FileChannel file;
  private Iterator<RowGroup> groups = Collections.emptyIterator();
  private @Nullable LongFunction<String> ids;
  private long leftInGroup;
  private long doneInPart;
  private long done;

  /** A part with its fields, by their places among the columns of the whole table. */
  record AlignedPart(ParquetPart part, Map<Integer, ParquetField> fields) {}

  ParquetRows(List<AlignedPart> parts, Selection selection, boolean gaps) {
    this.gaps = gaps;
    this.parts = parts.iterator();
    this.selection = selection;
    boolean listed =
        selection.features().stream().anyMatch(column -> column.kind() == Column.Kind.LIST);
    vectors = listed ? new ParquetVectors(rounding, gaps) : null;
  }

  @Override
  public @Nullable Batch next() throws IOException {
    while (leftInGroup <= 0 || current == null) {
      if (groups.hasNext() && current != null && file != null) {
        AlignedPart part = current;
        FileChannel channel = file;
        leftInGroup = part.part.guard(() -> start(part, channel, groups.next()));
      } else if (parts.hasNext()) {
        close();
        current = parts.next();
        file = current.part.open();
        groups = current.part.groups().iterator();
        doneInPart = 0;
      } else {
        return null;
      }
    }
    return current.part.guard(this::batch);
  }

  /** Opens the columns of a row group, and returns its number of rows. */
  private long start(AlignedPart part, FileChannel channel, RowGroup group) {
    if (group.getNum_rows() <= 0) {
      return 0;
    }
    Function<ParquetColumn, ParquetColumnReader> open =
        column ->
            new ParquetColumnReader(
                column,
                new ParquetPageReader(
                    channel, group.getColumns().get(column.index()).getMeta_data()));
    features.clear();
    for (int j = 0; j < selection.features().size(); j++) {
      Column column = selection.features().get(j);
      ParquetField found = part.fields.get(column.index());
      boolean ignored = selection.ignored().contains(j);
      if (!column.isPresent() || (ignored && (found == null || found.kind() == Column.Kind.TEXT))) {
        continue;
      }
      ParquetField field = field(part, column);
      if (vectors != null && field.kind() == Column.Kind.LIST) {
        vectors.start(field, open);
      } else if (vectors == null
          && field instanceof ParquetField.Plain plain
          && plain.column().isNumeric()
          && plain.column().repetition() == 0) {
        features.put(j, open.apply(plain.column()));
      } else {
        throw new InputException(
            "%s does not hold %s; save it as numbers, lists of numbers or Spark vectors"
                .formatted(column.place(), vectors == null ? "numbers" : "lists of numbers"));
      }
    }
    Column id = selection.id();
    ids = id == null ? null : texts(field(part, id), id, open);
    return group.getNum_rows();
  }

  private static ParquetField field(AlignedPart part, Column column) {
    ParquetField field = part.fields.get(column.index());
    if (field == null) {
      throw new InputException(
          "it lacks %s, which other parts have; give all the same columns, or `ignore` that one"
              .formatted(column.place()));
    }
    return field;
  }

  private static LongFunction<String> texts(
      ParquetField field, Column column, Function<ParquetColumn, ParquetColumnReader> open) {
    if (field instanceof ParquetField.Partition partition) {
      if (partition.value().equals(NULL_PARTITION)) {
        throw ParquetColumnReader.missing(1, field.name(), ParquetColumnReader.TEXT_CURE);
      }
      return row -> partition.value();
    }
    if (field instanceof ParquetField.Plain plain && plain.column().repetition() == 0) {
      return open.apply(plain.column())::text;
    }
    throw new InputException(column.place() + " holds lists, so it cannot serve as labels or ids");
  }

  private Batch batch() {
    int width = selection.features().size();
    int count =
        (int) Math.min(leftInGroup, vectors == null ? Cursor.rowsFor(width) : vectors.batchSize());
    Matrix rows = vectors == null ? numbers(count, width) : vectors.read(count, done, doneInPart);
    List<String> texts = new ArrayList<>();
    for (int i = 0; ids != null && i < count; i++) {
      texts.add(ids.apply(doneInPart + i + 1));
    }
    done += count;
    doneInPart += count;
    leftInGroup -= count;
    return new Batch(rows, texts);
  }

  private Matrix numbers(int count, int width) {
    float[][] rows = new float[count][width];
    for (int j = 0; j < width; j++) {
      ParquetColumnReader values = features.get(j);
      boolean ignored = selection.ignored().contains(j);
      for (int i = 0; values != null && i < count; i++) {
        double value =
            (ignored || gaps) && values.skipNull() ? Double.NaN : values.number(doneInPart + i + 1);
        rounding.add(done + i, j, value);
        rows[i][j] = (float) value;
      }
    }
    return DenseMatrix.of(rows, width);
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
