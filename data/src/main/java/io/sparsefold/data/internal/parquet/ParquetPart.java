package io.sparsefold.data.internal.parquet;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.parquet.ParquetField.Leaf;
import io.sparsefold.data.internal.read.Column.Kind;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Type;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.crypto.ParquetCryptoRuntimeException;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.schema.MessageType;

/** One Parquet file, alone or in a folder, as its footer describes it. */
record ParquetPart(Input input, long rows, Map<String, ParquetField> fields) {
  /** What Hive and Spark call the partition of nulls. */
  private static final String NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

  /** Python may write NaN. */
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  /** Reads the footer. The partition gives the columns that folders' names hold. */
  static ParquetPart of(Input input, Map<String, String> partition) throws IOException {
    try (ParquetFileReader reader = open(input)) {
      MessageType schema = reader.getFileMetaData().getSchema();
      Map<String, Kind> kinds = declaredKinds(reader.getFileMetaData().getKeyValueMetaData());
      List<Leaf> columns =
          schema.getColumns().stream().map(column -> Leaf.of(schema, column)).toList();
      Map<String, ParquetField> fields = new LinkedHashMap<>();
      for (ParquetField field : ParquetField.of(columns, kinds)) {
        if (fields.put(field.name(), field) != null) {
          throw new InputException("it has two columns named " + field.name() + "; rename one");
        }
      }
      for (Map.Entry<String, String> folder : partition.entrySet()) {
        String value = folder.getValue().equals(NULL_PARTITION) ? null : folder.getValue();
        fields.computeIfAbsent(
            folder.getKey(), it -> new ParquetField(it, Kind.TEXT, List.of(), value));
      }
      return new ParquetPart(input, reader.getRecordCount(), fields);
    }
  }

  static ParquetFileReader open(Input input) throws IOException {
    ParquetReadOptions options =
        ParquetReadOptions.builder(new PlainParquetConfiguration())
            .withCodecFactory(PageCodecs.FACTORY)
            .withUseHadoopVectoredIo(true)
            .usePageChecksumVerification()
            .build();
    try {
      return ParquetFileReader.open(new MappedInputFile(input.file()), options);
    } catch (ParquetCryptoRuntimeException e) {
      throw new InputException("it is encrypted; save it without encryption", e);
    }
  }

  /** The columns that are stored as numbers but are no features, as their writers note. */
  private static Map<String, Kind> declaredKinds(Map<String, String> metadata) throws IOException {
    Map<String, Kind> kinds = new HashMap<>();
    String arrow = metadata.get("ARROW:schema");
    if (arrow != null) {
      ByteBuffer bytes = ByteBuffer.wrap(Base64.getDecoder().decode(arrow));
      Schema schema = new Schema();
      // The message follows its length, which all but the first releases of Arrow precede by -1.
      Message.getRootAsMessage(bytes.position(bytes.getInt(0) == -1 ? 8 : 4)).header(schema);
      for (int i = 0; i < schema.fieldsLength(); i++) {
        addTimes(schema.fields(i), schema.fields(i).name(), false, kinds);
      }
    }
    try (JsonParser pandas = JSON.createParser(metadata.getOrDefault("pandas", ""))) {
      for (JsonToken token = pandas.nextToken(); token != null; token = pandas.nextToken()) {
        if (token == JsonToken.VALUE_STRING
            && pandas.getParsingContext().inArray()
            && "index_columns".equals(pandas.getParsingContext().getParent().getCurrentName())) {
          kinds.put(pandas.getText(), Kind.INDEX);
        }
      }
    }
    return kinds;
  }

  /**
   * Parquet has no type for durations, nor for pandas' periods and intervals, so Arrow stores them
   * as plain numbers.
   */
  private static void addTimes(Field field, String name, boolean inTime, Map<String, Kind> kinds) {
    boolean time = inTime || field.typeType() == Type.Duration;
    for (int i = 0; i < field.customMetadataLength(); i++) {
      time |= String.valueOf(field.customMetadata(i).value()).startsWith("pandas.");
    }
    if (time) {
      kinds.put(name, Kind.TEXT);
    }
    for (int i = 0; i < field.childrenLength(); i++) {
      Field child = field.children(i);
      addTimes(
          child, field.typeType() == Type.Struct_ ? name + "." + child.name() : name, time, kinds);
    }
  }
}
