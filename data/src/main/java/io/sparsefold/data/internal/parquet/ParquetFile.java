package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Batch;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import io.sparsefold.data.internal.tables.Tables;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.KeyValue;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** A Parquet file of numeric columns, or with one column of lists. */
public final class ParquetFile implements DataFile {
  private static final int MAGIC = 0x31524150; // PAR1
  private static final Pattern PANDAS_INDEX = Pattern.compile("\"index_columns\": ?\\[(\"[^]]*)]");

  private final Input input;
  private final FileMetaData footer;
  private final List<ParquetColumn> leaves;
  private final List<Column> columns;
  private final FileChannel file;

  /** Reads its footer. */
  public ParquetFile(Input input) throws IOException {
    this.input = input;
    footer = footer(input.file());
    leaves = ParquetColumn.of(footer.getSchema());
    List<String> index = indexNames(footer);
    columns =
        IntStream.range(0, leaves.size()).mapToObj(j -> leaves.get(j).column(j, index)).toList();
    if (footer.getRow_groups().stream().anyMatch(group -> group.getColumnsSize() != leaves.size())
        || footer.getRow_groups().stream().mapToLong(RowGroup::getNum_rows).sum()
            != footer.getNum_rows()) {
      throw new IOException("the footer does not agree with itself");
    }
    file = FileChannel.open(input.file());
  }

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    return input.head().startsWith("PAR1\u0015") || input.hasExtension(".parquet");
  }

  private static FileMetaData footer(Path path) throws IOException {
    long end = Files.size(path) - 8;
    try (Bytes bytes = Bytes.of(path)) {
      ByteBuffer tail = ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN);
      bytes.read(Math.max(0, end), tail);
      int length = tail.getInt(0);
      if (tail.getInt(4) != MAGIC || length < 0 || length > end) {
        throw new EOFException();
      }
      ByteBuffer footer = ByteBuffer.allocate(length);
      bytes.read(end - length, footer);
      return Util.readFileMetaData(new ByteArrayInputStream(footer.array()), length);
    }
  }

  /** The columns in which pandas stored its index. */
  private static List<String> indexNames(FileMetaData footer) {
    return Objects.requireNonNullElse(footer.getKey_value_metadata(), List.<KeyValue>of()).stream()
        .filter(entry -> entry.getKey().equals("pandas") && entry.isSetValue())
        .flatMap(entry -> PANDAS_INDEX.matcher(entry.getValue()).results())
        .flatMap(list -> Pattern.compile("\"([^\"]*)\"").matcher(list.group(1)).results())
        .map(name -> name.group(1))
        .toList();
  }

  @Override
  public List<Entry> contents(ReadOptions options) {
    return Selection.entries(columns);
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    Selection selection = Selection.of(columns, name, options, input);
    for (Column column : selection.features()) {
      if (column.isPresent() && !leaves.get(column.index()).isNumeric()) {
        throw new InputException(column.place() + " does not hold numbers");
      }
    }
    boolean listed = selection.features().get(0).kind() == Column.Kind.LIST;
    RowSet.Pass pass = pass(selection);
    Batch first = listed ? pass.start().next() : null;
    return Tables.oriented(
        new RowSet(
            footer.getNum_rows(),
            RowSet.requireWidth(
                first == null ? selection.features().size() : first.rows().columns()),
            RowSet.Storage.DENSE,
            listed ? null : selection,
            List.of(),
            pass),
        options);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    return Tables.ids(pass(new Selection(List.of(), Selection.labels(columns, name))));
  }

  private RowSet.Pass pass(Selection selection) {
    Column id = selection.id();
    if (id != null && leaves.get(id.index()).repetition() > 0) {
      throw new InputException(id.place() + " holds lists, so it cannot serve as labels or ids");
    }
    return () -> new ParquetRows(file, leaves, footer.getRow_groups(), selection);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
