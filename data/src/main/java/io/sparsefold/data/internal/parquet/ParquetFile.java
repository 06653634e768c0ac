package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import io.sparsefold.data.internal.tables.Tables;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A Parquet file, or a folder of them, with numeric columns or with one column of lists or Spark
 * vectors. The columns of a folder are those of all its parts, matched by name.
 */
public final class ParquetFile implements DataFile {
  private final Input input;
  private final List<Column> columns = new ArrayList<>();
  private final List<ParquetRows.AlignedPart> parts = new ArrayList<>();

  /** Reads the footers. */
  public ParquetFile(Input input) throws IOException {
    this.input = input;
    List<ParquetPart> found =
        input.isFolder()
            ? ParquetFolder.parts(input)
            : List.of(new ParquetPart(input, false, Map.of()));
    List<ParquetPart> filled = found.stream().filter(part -> part.rows() > 0).toList();
    Map<String, Integer> places = new HashMap<>();
    for (ParquetPart part : filled.isEmpty() ? found : filled) {
      Map<Integer, ParquetField> fields = new HashMap<>();
      Map<String, Integer> repeats = new HashMap<>();
      for (ParquetField field : part.fields()) {
        String key = repeats.merge(field.name(), 1, Integer::sum) + " " + field.name();
        int place = places.computeIfAbsent(key, absent -> columns.size());
        if (place == columns.size()) {
          columns.add(new Column(field.name(), place, field.kind()));
        } else if (columns.get(place).kind() == Column.Kind.TEXT) {
          // Numbers in any part make it numeric, so that a part without them is not passed over.
          columns.set(place, new Column(field.name(), place, field.kind()));
        }
        fields.put(place, field);
      }
      parts.add(new ParquetRows.AlignedPart(part, fields));
    }
  }

  /** Whether the file or folder is of this format. */
  public static boolean recognises(Input input) {
    return input.isFolder()
        ? ParquetFolder.recognises(input)
        : input.head().startsWith("PAR1\u0015") || input.hasExtension(".parquet");
  }

  @Override
  public List<Entry> contents(ReadOptions options) {
    return Selection.entries(columns);
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    Selection selection = Selection.of(columns, vectorOf(name), options, input);
    RowSet.Pass pass = () -> new ParquetRows(parts, selection, options.gaps());
    boolean listed = selection.features().get(0).kind() == Column.Kind.LIST;
    Batch first = null;
    if (listed) {
      try (Cursor cursor = pass.start()) {
        first = cursor.next();
      }
    }
    return Tables.oriented(
        new RowSet(
            parts.stream().mapToLong(aligned -> aligned.part().rows()).sum(),
            RowSet.requireWidth(
                first == null ? selection.features().size() : first.rows().columns()),
            first != null && first.rows() instanceof SparseMatrix
                ? RowSet.Storage.SPARSE
                : RowSet.Storage.DENSE,
            listed ? null : selection,
            List.of(),
            pass),
        options);
  }

  /** The values of a Spark vector stand for the vector, since a sparse one's are no row. */
  private @Nullable String vectorOf(@Nullable String name) {
    return parts.stream()
        .flatMap(aligned -> aligned.fields().values().stream())
        .filter(field -> field instanceof ParquetField.SparkVector)
        .map(ParquetField::name)
        .filter(vector -> (vector + ".values").equals(name))
        .findFirst()
        .orElse(name);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    Selection labels = new Selection(List.of(), Selection.labels(columns, name));
    return Tables.ids(() -> new ParquetRows(parts, labels, false));
  }
}
