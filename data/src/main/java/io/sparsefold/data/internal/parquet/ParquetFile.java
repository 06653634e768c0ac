package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.InputException;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Parquet file, or a folder of them, with numeric columns or with one column of lists or Spark
 * vectors. The columns of a folder are those of all its parts, matched by name.
 */
public final class ParquetFile implements DataFile {
  private final Input input;
  private final List<Column> columns = new ArrayList<>();
  private final List<ParquetPart> parts;

  /** Reads the footers. */
  public ParquetFile(Input input) throws IOException {
    this.input = input;
    List<ParquetPart> found =
        input.isFolder() ? ParquetFolder.parts(input) : List.of(new ParquetPart(input, Map.of()));
    List<ParquetPart> filled = found.stream().filter(part -> part.rows() > 0).toList();
    parts = filled.isEmpty() ? found : filled;
    Map<String, Column.Kind> kinds = new LinkedHashMap<>();
    // Numbers in any part make a column numeric, so that a part without them is not passed over.
    fields()
        .forEach(
            field ->
                kinds.merge(
                    field.name(),
                    field.kind(),
                    (old, kind) -> old == Column.Kind.TEXT ? kind : old));
    kinds.forEach((name, kind) -> columns.add(new Column(name, columns.size(), kind)));
  }

  /** Whether the file or folder is of this format. */
  public static boolean recognises(Input input) {
    return input.isFolder()
        ? ParquetFolder.recognises(input)
        : input.head().startsWith("PAR1\u0015") || input.hasExtension(".parquet");
  }

  private Stream<ParquetField> fields() {
    return parts.stream().flatMap(part -> part.fields().values().stream());
  }

  @Override
  public List<Variable> contents(ReadOptions options) {
    return Selection.entries(columns);
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    requireMoreThanMaps();
    Selection selection = Selection.of(columns, vectorOf(name), options, input);
    ParquetRows rows = new ParquetRows(parts, selection, options.gaps);
    ParquetRows.Vector first = selection.isList() ? rows.firstVector() : null;
    int width = first == null ? selection.features().size() : first.size();
    return new RowSet(
        parts.stream().mapToLong(ParquetPart::rows).sum(),
        width,
        first != null && first.indices() != null,
        selection,
        sink -> rows.read(width, sink));
  }

  private void requireMoreThanMaps() {
    List<ParquetColumn> numbers =
        fields()
            .flatMap(field -> field.stored().stream())
            .filter(ParquetColumn::isNumeric)
            .toList();
    if (!numbers.isEmpty() && numbers.stream().allMatch(ParquetColumn::keyed)) {
      throw new InputException(
          "its numbers, in %s, lie in a map or a list of records, which cannot be read; give each key a column"
              .formatted(numbers.get(0).name()));
    }
  }

  /** The values of a Spark vector stand for the vector, since a sparse one's are no row. */
  private @Nullable String vectorOf(@Nullable String name) {
    return fields()
        .filter(field -> field.isSparkVector() && (field.name() + ".values").equals(name))
        .map(ParquetField::name)
        .findFirst()
        .orElse(name);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    Selection labels = new Selection(List.of(), Selection.labels(columns, name));
    return new RowSet(
            RowSet.UNCOUNTED,
            0,
            false,
            labels,
            sink -> new ParquetRows(parts, labels, false).read(0, sink))
        .ids();
  }
}
