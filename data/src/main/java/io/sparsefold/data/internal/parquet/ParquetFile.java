package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.parquet.ParquetField.Leaf;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Column.Kind;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.Selection;
import io.sparsefold.data.internal.tables.TableFile;
import io.sparsefold.data.internal.tables.TableRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.arrow.flatbuf.Schema;

/**
 * A Parquet file, or a folder of them, with numeric columns or with one column of lists or Spark
 * vectors. The columns of a folder are those of all its parts, matched by name.
 */
public final class ParquetFile extends TableFile {
  private final List<Column> columns = new ArrayList<>();
  private final List<ParquetPart> parts;

  /** Reads the footers. */
  public ParquetFile(Input input) throws IOException {
    super(input);
    List<ParquetPart> found =
        input.isFolder() ? ParquetFolder.parts(input) : List.of(ParquetPart.of(input, Map.of()));
    stated = found.stream().mapToLong(ParquetPart::rows).sum();
    parts = found.stream().filter(part -> part.rows() > 0 || stated == 0).toList();
    Map<String, Kind> kinds = new LinkedHashMap<>();
    List<Leaf> numbers = new ArrayList<>();
    for (ParquetField field :
        parts.stream().flatMap(it -> it.fields().values().stream()).toList()) {
      // Numbers in any part make a column numeric, so that a part without them is not passed over.
      kinds.merge(field.name(), field.kind(), (old, kind) -> old == Kind.TEXT ? kind : old);
      field.stored().stream().filter(Leaf::isNumeric).forEach(numbers::add);
    }
    kinds.forEach((name, kind) -> columns.add(new Column(name, columns.size(), kind)));
    if (!numbers.isEmpty() && numbers.stream().allMatch(Leaf::keyed)) {
      throw new InputException(
          "its numbers, in %s, lie in a map or a list of records, which cannot be read; give each key a column"
              .formatted(numbers.get(0).name()));
    }
  }

  /** Whether the file or folder is of this format. */
  public static boolean recognises(Input input) throws IOException {
    return input.isFolder() ? ParquetFolder.recognises(input) : isParquet(input);
  }

  static boolean isParquet(Input file) {
    return file.head().startsWith("PAR1\u0015") || file.hasExtension(".parquet");
  }

  @Override
  protected Schema schema(ReadOptions options, boolean onlyLabels) {
    return new Schema(columns, List.of(), this::records, false, '.');
  }

  private Stream<TableRecord> records(Selection selection) {
    long[] rows = {0};
    return parts.stream().flatMap(part -> records(part, selection, rows));
  }

  private Stream<TableRecord> records(ParquetPart part, Selection selection, long[] rows) {
    ParquetRow row = part.input().guard(() -> new ParquetRow(part, columns.size(), selection));
    Supplier<TableRecord> record = () -> new TableRecord(++rows[0], row, false, j -> row.vector);
    return TableRecord.stream(() -> part.input().guard(row::next) ? record.get() : null, row);
  }

  @Override
  protected String place(long line, Column column) {
    return "row " + line + ", column " + column.name();
  }
}
