package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOPredicate;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.jspecify.annotations.Nullable;

/** Passes over chosen columns of Parquet parts. It unpacks one page of each column at a time. */
record ParquetRows(List<ParquetPart> parts, Selection selection, boolean gaps) {
  /** A row of a column of lists or Spark vectors. Its indices are null if it is dense. */
  record Vector(int size, double @Nullable [] indices, double[] values) {}

  /** The first vector that is not null, which sets the width and the storage. */
  Vector firstVector() {
    List<Vector> found = new ArrayList<>();
    forEach(
        group -> {
          Vector vector = group.vector();
          return vector == null || vector.size == 0 || !found.add(vector);
        });
    if (found.isEmpty()) {
      throw new InputException("it is empty: no row has a list of numbers");
    }
    return found.get(0);
  }

  void read(int width, RowSink sink) {
    double[] values = new double[width];
    forEach(
        group -> {
          group.add(values, sink);
          return true;
        });
  }

  /** Visits each row, until the visitor returns false. */
  private void forEach(IOPredicate<Group> visitor) {
    for (ParquetPart part : parts) {
      if (!part.input().guard(() -> forEach(part, visitor))) {
        return;
      }
    }
  }

  private boolean forEach(ParquetPart part, IOPredicate<Group> visitor) throws IOException {
    Map<Column, ParquetField> fields = fields(part);
    try (ParquetFileReader file = part.open()) {
      file.setRequestedSchema(
          fields.values().stream()
              .flatMap(field -> field.stored().stream())
              .map(ParquetColumn::descriptor)
              .toList());
      for (long done = 0; done < part.rows(); ) {
        PageReadStore pages = file.readNextRowGroup();
        Group group = new Group(this, fields, pages);
        long end = done + pages.getRowCount();
        while (done < end) {
          group.row = ++done;
          if (!visitor.test(group)) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /** The fields of a part that are read. */
  private Map<Column, ParquetField> fields(ParquetPart part) {
    Map<Column, ParquetField> fields = new HashMap<>();
    for (int j = 0; j < selection.features().size(); j++) {
      Column column = selection.features().get(j);
      ParquetField found = part.fields().get(column.name());
      boolean unusable = found == null || found.kind() == Column.Kind.TEXT;
      if (!column.isPresent() || (unusable && selection.ignored().contains(j))) {
        continue;
      }
      ParquetField field = fields.computeIfAbsent(column, it -> require(part, it));
      if (unusable
          || !field.stored().get(0).isNumeric()
          || (field.kind() == Column.Kind.LIST) != selection.isList()) {
        throw new InputException(
            "%s does not hold %s; save it as numbers, lists of numbers or Spark vectors"
                .formatted(column.place(), selection.isList() ? "lists of numbers" : "numbers"));
      }
    }
    Column id = selection.id();
    if (id != null
        && fields.computeIfAbsent(id, it -> require(part, it)).stored().stream()
            .anyMatch(ParquetColumn::isList)) {
      throw new InputException(id.place() + " holds lists, so it cannot serve as labels or ids");
    }
    selection
        .aside()
        .forEach(column -> fields.computeIfAbsent(column, it -> part.fields().get(it.name())));
    return fields;
  }

  private static ParquetField require(ParquetPart part, Column column) {
    ParquetField field = part.fields().get(column.name());
    if (field == null) {
      throw new InputException(
          "it lacks %s, which other parts have; give all the same columns, or `ignore` that one"
              .formatted(column.place()));
    }
    return field;
  }

  /**
   * The readers of a row group. A column can be read only once, though it may be the id, a cell and
   * a feature.
   */
  private static final class Group {
    private final Selection selection;
    private final boolean gaps;
    private final Map<Column, Supplier<@Nullable String>> texts = new HashMap<>();
    private final Map<Column, @Nullable String> cells = new HashMap<>();
    private final List<DoubleSupplier> numbers = new ArrayList<>();
    private final Map<Column, List<ParquetColumnReader>> readers = new HashMap<>();

    /** The current row of the part, from 1. */
    long row;

    Group(ParquetRows rows, Map<Column, ParquetField> fields, PageReadStore pages) {
      selection = rows.selection;
      gaps = rows.gaps;
      fields.forEach(
          (column, field) -> {
            List<ParquetColumnReader> own =
                field.stored().stream()
                    .map(stored -> new ParquetColumnReader(stored, pages))
                    .toList();
            readers.put(column, own);
            if (column.equals(selection.id()) || selection.aside().contains(column)) {
              texts.put(
                  column,
                  () ->
                      own.isEmpty()
                          ? field.partition()
                          : own.size() == 1
                              ? own.get(0).text()
                              : own.stream().map(ParquetColumnReader::text).toList().toString());
            }
          });
      for (Column column : selection.features()) {
        List<ParquetColumnReader> own = readers.get(column);
        numbers.add(
            own == null || own.isEmpty()
                ? () -> 0
                : texts.containsKey(column) ? () -> number(cells.get(column)) : own.get(0)::number);
      }
    }

    private static double number(@Nullable String text) {
      return text != null && Labels.isNumber(text) ? Double.parseDouble(text) : Double.NaN;
    }

    void add(double[] values, RowSink sink) throws IOException {
      texts.forEach((column, text) -> cells.put(column, text.get()));
      Column id = selection.id();
      if (id != null && cells.get(id) == null) {
        throw missing(id, "fill it in, or remove the row");
      } else if (!texts.isEmpty()) {
        sink.describe(
            Objects.toString(cells.get(id), ""),
            selection.aside().stream().map(it -> Objects.toString(cells.get(it), "")).toList());
      }
      boolean listed = selection.isList();
      Vector vector = listed ? vector() : null;
      if (vector == null) {
        for (int j = 0; j < values.length; j++) {
          values[j] = listed ? Double.NaN : numbers.get(j).getAsDouble();
          if (Double.isNaN(values[j]) && !gaps && !selection.ignored().contains(j)) {
            throw missing(selection.features().get(listed ? 0 : j), Gaps.CURE);
          }
        }
        sink.add(values);
      } else if (vector.size != values.length) {
        throw new InputException(
            "row %d has a list of %d values, but the first has %d; give all the same length"
                .formatted(row, vector.size, values.length));
      } else if (vector.indices == null) {
        sink.add(vector.values);
      } else {
        double[] indices = vector.indices;
        sink.addScattered(
            1,
            to ->
                IntStream.range(0, indices.length)
                    .forEach(k -> to.visit(0, (long) indices[k], vector.values[k])));
      }
    }

    /** Takes the row's list or Spark vector; null if it has none. */
    @Nullable Vector vector() {
      List<ParquetColumnReader> stored =
          Objects.requireNonNull(readers.get(selection.features().get(0)));
      double[] values = stored.get(stored.size() - 1).list();
      double size = stored.size() == 1 ? Double.NaN : stored.get(0).number();
      double[] indices =
          Objects.requireNonNullElse(
              stored.size() == 1 ? null : stored.get(1).list(), new double[0]);
      if (values == null) {
        return null;
      } else if (indices.length == 0 && (values.length > 0 || Double.isNaN(size))) {
        return new Vector(values.length, null, values);
      } else if (indices.length != values.length
          || !Arrays.stream(indices).allMatch(index -> index >= 0 && index < size)) {
        throw new InputException(
            "row %d: the size, indices and values of its sparse vector do not agree; save it again"
                .formatted(row));
      }
      return new Vector(RowSet.requireWidth(size), indices, values);
    }

    private InputException missing(Column column, String cure) {
      return new InputException(
          "row %d, column %s: the value is missing; %s".formatted(row, column.name(), cure));
    }
  }
}
