package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.parquet.ParquetField.Leaf;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Selection;
import io.sparsefold.data.internal.read.StoredVector;
import io.sparsefold.data.internal.tables.TableRecord;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.jspecify.annotations.Nullable;

/**
 * The selected cells of one row of a Parquet part after another. It unpacks one page of each column
 * at a time. A column can be read only once, so one that is wanted as text gives its numbers from
 * that.
 */
final class ParquetRow extends TableRecord.Cells implements Closeable {
  private final Map<Column, ParquetField> fields = new HashMap<>();
  private final Set<Column> asText;
  private final ParquetFileReader file;
  private final double[] numbers;
  private final @Nullable String[] texts;

  /** The row's list, if one is selected and is not null. */
  @Nullable StoredVector vector;

  /** Each takes its column's next cell. */
  private final List<Runnable> steps = new ArrayList<>();

  private long leftInPart;
  private long leftInGroup;

  ParquetRow(ParquetPart part, int columns, Selection selection) throws IOException {
    numbers = new double[columns];
    texts = new String[columns];
    Arrays.fill(numbers, Double.NaN);
    asText = new HashSet<>(selection.aside());
    asText.forEach(column -> fields.computeIfAbsent(column, it -> part.fields().get(it.name())));
    for (int j = 0; j < selection.features().size(); j++) {
      Column column = selection.features().get(j);
      ParquetField found = part.fields().get(column.name());
      if (column.isPresent() && found != null && found.holds(selection.isList())) {
        fields.put(column, found);
      } else if (!selection.ignored().contains(j)) {
        throw lacks(column, selection.isList() ? "lists of numbers" : "numbers");
      }
    }
    Column id = selection.id();
    if (id != null) {
      ParquetField found = part.fields().get(id.name());
      if (found == null || found.stored().stream().anyMatch(Leaf::isList)) {
        throw lacks(id, "one label or id for each row");
      }
      fields.put(id, found);
      asText.add(id);
    }
    leftInPart = part.rows();
    file = ParquetPart.open(part.input());
    Stream<Leaf> leaves = fields.values().stream().flatMap(field -> field.stored().stream());
    file.setRequestedSchema(leaves.map(Leaf::descriptor).toList());
  }

  private static InputException lacks(Column column, String what) {
    return new InputException(
        "it lacks %s in %s; save it so in every part, or `ignore` it"
            .formatted(what, column.place()));
  }

  /** Moves to the next row, if there is one. */
  boolean next() throws IOException {
    if (leftInPart-- == 0) {
      return false;
    }
    if (leftInGroup-- == 0) {
      PageReadStore pages = file.readNextRowGroup();
      leftInGroup = pages.getRowCount() - 1;
      steps.clear();
      fields.forEach((column, field) -> steps.add(step(column, field, pages)));
    }
    steps.forEach(Runnable::run);
    return true;
  }

  private Runnable step(Column column, ParquetField field, PageReadStore pages) {
    int j = column.index();
    List<ParquetValues> own =
        field.stored().stream().map(it -> new ParquetValues(it, pages)).toList();
    if (own.isEmpty()) {
      return () -> texts[j] = field.partition();
    }
    ParquetValues first = own.get(0);
    if (asText.contains(column)) {
      Supplier<String> all = () -> own.stream().map(ParquetValues::text).toList().toString();
      return () -> texts[j] = own.size() == 1 ? first.text() : all.get();
    }
    return field.holds(true) ? () -> vector = take(own) : () -> numbers[j] = first.number();
  }

  /** A list, or a Spark vector's size, indices and values. A dense row's size is null. */
  private static @Nullable StoredVector take(List<ParquetValues> parts) {
    double[] values = parts.get(parts.size() - 1).list();
    double size = parts.size() == 1 ? Double.NaN : parts.get(0).number();
    double[] indices =
        Objects.requireNonNullElse(parts.size() == 1 ? null : parts.get(1).list(), new double[0]);
    boolean dense =
        values != null && indices.length == 0 && (values.length > 0 || Double.isNaN(size));
    return values == null
        ? null
        : new StoredVector(dense ? values.length : size, dense ? null : indices, values);
  }

  @Override
  public int size() {
    return numbers.length;
  }

  @Override
  public String get(int column) {
    String text = texts[column];
    return text != null
        ? text
        : Double.isNaN(numbers[column]) ? "" : String.valueOf(numbers[column]);
  }

  @Override
  public double number(int column) {
    return texts[column] == null ? numbers[column] : super.number(column);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
