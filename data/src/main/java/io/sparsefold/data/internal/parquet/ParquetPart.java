package io.sparsefold.data.internal.parquet;

import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.Input;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.KeyValue;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;

/** One Parquet file, alone or in a folder, as its footer describes it. */
final class ParquetPart {
  private static final int MAGIC = 0x31524150; // PAR1
  private static final int ENCRYPTED_MAGIC = 0x45524150; // PARE
  private static final Pattern INDEX_COLUMNS =
      Pattern.compile("\"index_columns\":\\s*(\\[(?:[^]\"]++|\"(?:[^\"\\\\]++|\\\\.)*+\")*+])");

  private final Input input;
  private final boolean inFolder;
  private final FileMetaData footer;
  private final List<ParquetField> fields;

  /** Reads the footer. The partition gives the columns that folders' names hold. */
  ParquetPart(Input input, boolean inFolder, Map<String, String> partition) throws IOException {
    this.input = input;
    this.inFolder = inFolder;
    footer = footer(input.file());
    List<ParquetColumn> columns = ParquetColumn.of(footer.getSchema());
    if (groups().stream().anyMatch(group -> group.getColumnsSize() != columns.size())
        || groups().stream().mapToLong(RowGroup::getNum_rows).sum() != rows()) {
      throw new IOException("the footer does not agree with itself");
    }
    fields = new ArrayList<>(ParquetField.of(columns, indexNames(footer)));
    partition.forEach(
        (name, value) -> {
          if (fields.stream().noneMatch(field -> field.name().equals(name))) {
            fields.add(new ParquetField.Partition(name, value));
          }
        });
  }

  private static FileMetaData footer(Path path) throws IOException {
    long end = Files.size(path) - 8;
    try (Bytes bytes = Bytes.of(path)) {
      ByteBuffer tail = ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN);
      bytes.read(Math.max(0, end), tail);
      int length = tail.getInt(0);
      if (tail.getInt(4) == ENCRYPTED_MAGIC) {
        throw new InputException("it is encrypted; save it without encryption");
      }
      if (tail.getInt(4) != MAGIC || length < 0 || length > end) {
        throw new EOFException();
      }
      ByteBuffer footer = ByteBuffer.allocate(length);
      bytes.read(end - length, footer);
      return Util.readFileMetaData(new ByteArrayInputStream(footer.array()), length);
    }
  }

  /** The columns in which pandas stored its index. */
  private static Set<String> indexNames(FileMetaData footer) throws IOException {
    Set<String> names = new HashSet<>();
    for (KeyValue entry :
        Objects.requireNonNullElse(footer.getKey_value_metadata(), List.<KeyValue>of())) {
      // Only this list is parsed, since Python may write NaN, which is not JSON, elsewhere.
      Matcher list = INDEX_COLUMNS.matcher(entry.isSetValue() ? entry.getValue() : "");
      if (entry.getKey().equals("pandas") && list.find()) {
        try {
          JsonParser.array().from(list.group(1)).forEach(name -> names.add(String.valueOf(name)));
        } catch (JsonParserException e) {
          throw new IOException("its pandas metadata is not JSON", e);
        }
      }
    }
    return names;
  }

  long rows() {
    return footer.getNum_rows();
  }

  List<RowGroup> groups() {
    return footer.getRow_groups();
  }

  List<ParquetField> fields() {
    return fields;
  }

  FileChannel open() throws IOException {
    return FileChannel.open(input.file());
  }

  /** Does work on this part. In a folder, a failure names the part. */
  <T> T guard(Input.Reading<T> reading) throws IOException {
    return inFolder ? input.guard(reading) : reading.run();
  }
}
