package io.sparsefold.data.internal.write;

import com.grack.nanojson.JsonWriter;
import io.sparsefold.core.SparseVector;
import io.sparsefold.data.internal.parquet.PageCodecs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;

/**
 * Parquet, with a column for each field. A code is Spark's sparse vector, as our Spark stages write
 * it: a struct of type, size, indices and values.
 */
final class ParquetSink implements Sink {
  private static final long GROUP_BYTES = 16 << 20;

  private static final Type CODE =
      MessageTypeParser.parseMessageType(
              """
      message row { required group code {
        required int32 type (INTEGER(8, true));
        optional int32 size;
        optional group indices (LIST) { repeated group list { required int32 element; } }
        optional group values (LIST) { repeated group list { required double element; } }
      } }""")
          .getType(0);

  /**
   * Spark takes a struct for a vector only if the footer has the schema in its own terms. It
   * insists on all four keys, though it takes the layout from the class.
   */
  private static final String SPARK_VECTOR =
      """
      {"type":"udt","class":"org.apache.spark.ml.linalg.VectorUDT",\
      "pyClass":"pyspark.ml.linalg.VectorUDT","sqlType":"struct"}""";

  private static final String SPARK_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";
  private final Header header;
  private final List<Header.Field> fields;
  private final MessageType schema;
  private final ParquetWriter<Group> writer;

  ParquetSink(Output out, Header header) throws IOException {
    this.header = header;
    fields = header.nested();

    List<Type> types = new ArrayList<>(fields.stream().map(ParquetSink::type).toList());
    if (header.isCodes()) {
      types.add(header.idName() == null ? 0 : 1, CODE);
    }
    schema = new MessageType("row", types);
    writer =
        ExampleParquetWriter.builder(new LocalOutputFile(out.file))
            .withConf(new PlainParquetConfiguration())
            .withWriteMode(ParquetFileWriter.Mode.OVERWRITE)
            .withType(schema)
            .withCodecFactory(PageCodecs.FACTORY)
            .withDictionaryEncoding(false)
            .withRowGroupSize(GROUP_BYTES)
            .withExtraMetaData(header.isCodes() ? Map.of(SPARK_SCHEMA, sparkSchema()) : Map.of())
            .build();
    out.opened.add(writer);
  }

  private static Type type(Header.Field field) {
    if (field.type() == String.class) {
      return Types.optional(PrimitiveTypeName.BINARY)
          .as(LogicalTypeAnnotation.stringType())
          .named(field.name());
    }
    var number = field.type() == Float.class ? PrimitiveTypeName.FLOAT : PrimitiveTypeName.INT32;
    return Types.optional(number).named(field.name());
  }

  private String sparkSchema() {
    StringJoiner all = new StringJoiner(",", "{\"type\":\"struct\",\"fields\":[", "]}");
    for (Type type : schema.getFields()) {
      String plain = type.getLogicalTypeAnnotation() == null ? "\"float\"" : "\"string\"";
      all.add(
          "{\"name\":%s,\"type\":%s,\"nullable\":true,\"metadata\":{}}"
              .formatted(
                  JsonWriter.string(type.getName()), type.isPrimitive() ? plain : SPARK_VECTOR));
    }
    return all.toString();
  }

  @Override
  public void write(Row row) throws IOException {
    Group record = new SimpleGroup(schema);
    if (header.isCodes()) {
      SparseVector code = row.sparse();
      Group vector = record.addGroup(CODE.getName()).append("type", 0).append("size", code.size());
      Group indices = vector.addGroup("indices");
      Group values = vector.addGroup("values");
      for (int k = 0; k < code.nonzeros(); k++) {
        indices.addGroup(0).add(0, code.indices()[k]);
        values.addGroup(0).add(0, (double) code.values()[k]);
      }
    } else {
      row.dense();
    }
    for (Header.Field field : fields) {
      Object value = field.value().apply(row);
      if (value instanceof String text) {
        record.add(field.name(), text);
      } else if (value instanceof Float number) {
        record.add(field.name(), number);
      } else if (value instanceof Integer count) {
        record.add(field.name(), count.intValue());
      }
    }
    writer.write(record);
  }

  @Override
  public void finish() throws IOException {
    writer.close();
  }
}
