package io.sparsefold.data.internal.write;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.data.internal.parquet.PageCodecs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.parquet.column.ColumnWriteStore;
import org.apache.parquet.column.ColumnWriter;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.hadoop.ColumnChunkPageWriteStore;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.DelegatingPositionOutputStream;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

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

  /** Spark takes a struct for a vector only if the footer has the schema in its own terms. */
  private static final String SPARK_VECTOR =
      """
      {"type":"udt","class":"org.apache.spark.ml.linalg.VectorUDT","pyClass":"pyspark.ml.linalg.VectorUDT"}""";

  private final Header header;
  private final List<Header.Field> fields;
  private final MessageType schema;
  private final ParquetProperties properties =
      ParquetProperties.builder().withDictionaryEncoding(false).build();
  private final ParquetFileWriter file;
  private final float[] row;
  private @Nullable RowGroup group;

  ParquetSink(Output out, Header header) throws IOException {
    this.header = header;
    fields = header.nested(CODE.getName());
    row = new float[header.columns()];
    List<Type> types = new ArrayList<>(fields.stream().map(this::type).toList());
    if (header.isCodes()) {
      types.add(header.idName() == null ? 0 : 1, CODE);
    }
    schema = new MessageType("row", types);
    file =
        new ParquetFileWriter(
            new Target(out),
            schema,
            ParquetFileWriter.Mode.CREATE,
            GROUP_BYTES,
            0,
            null,
            properties);
    file.start();
  }

  private Type type(Header.Field field) {
    if (isText(field)) {
      return Types.optional(PrimitiveTypeName.BINARY)
          .as(LogicalTypeAnnotation.stringType())
          .named(field.name());
    }
    return Types.optional(
            header.counts().contains(field.place())
                ? PrimitiveTypeName.INT32
                : PrimitiveTypeName.FLOAT)
        .named(field.name());
  }

  private boolean isText(Header.Field field) {
    return field.place() < 0 && (field.cell() < 0 || !header.isCodes());
  }

  @Override
  public void write(Batch batch) throws IOException {
    SparseMatrix codes = header.isCodes() ? batch.rows().toSparse() : null;
    RowGroup current = group == null ? new RowGroup() : group;
    for (int i = 0; i < batch.size(); i++) {
      if (codes != null) {
        current.writeCode(codes.row(i));
      } else {
        batch.rows().copyRow(i, row);
      }
      current.writeFields(batch, i);
    }
    group = current;
    if (current.columns.getBufferedSize() >= GROUP_BYTES) {
      endGroup();
    }
  }

  private void endGroup() throws IOException {
    if (group != null && group.rows > 0) {
      file.startBlock(group.rows);
      group.columns.flush();
      group.pages.flushToFileWriter(file);
      file.endBlock();
    }
    group = null;
  }

  @Override
  public void finish() throws IOException {
    endGroup();
    file.end(
        header.isCodes()
            ? Map.of("org.apache.spark.sql.parquet.row.metadata", sparkSchema())
            : Map.of());
  }

  private String sparkSchema() {
    return schema.getFields().stream()
        .map(
            type ->
                "{\"name\":\"%s\",\"type\":%s,\"nullable\":true,\"metadata\":{}}"
                    .formatted(
                        String.valueOf(
                            JsonStringEncoder.getInstance().quoteAsString(type.getName())),
                        !type.isPrimitive()
                            ? SPARK_VECTOR
                            : type.getLogicalTypeAnnotation() == null ? "\"float\"" : "\"string\""))
        .collect(Collectors.joining(",", "{\"type\":\"struct\",\"fields\":[", "]}"));
  }

  /** The rows that wait in memory. Each value has a repetition level and a definition level. */
  private final class RowGroup {
    final ColumnChunkPageWriteStore pages =
        new ColumnChunkPageWriteStore(
            PageCodecs.FACTORY.getCompressor(CompressionCodecName.ZSTD),
            schema,
            properties.getAllocator(),
            properties.getColumnIndexTruncateLength());
    final ColumnWriteStore columns = properties.newColumnWriteStore(schema, pages);
    final List<ColumnWriter> flat = writers(false);
    final List<ColumnWriter> vector = writers(true);
    long rows;

    private List<ColumnWriter> writers(boolean nested) {
      return schema.getColumns().stream()
          .filter(column -> (column.getPath().length > 1) == nested)
          .map(columns::getColumnWriter)
          .toList();
    }

    void writeCode(SparseVector code) {
      vector.get(0).write(0, 0, 0);
      vector.get(1).write(code.size(), 0, 1);
      for (int k = 0; k < code.nonzeros(); k++) {
        vector.get(2).write(code.indices()[k], Math.min(k, 1), 2);
        vector.get(3).write((double) code.values()[k], Math.min(k, 1), 2);
      }
      if (code.nonzeros() == 0) {
        vector.subList(2, 4).forEach(list -> list.writeNull(0, 1));
      }
    }

    void writeFields(Batch batch, int i) {
      for (int k = 0; k < fields.size(); k++) {
        Header.Field field = fields.get(k);
        if (isText(field)) {
          flat.get(k).write(Binary.fromString(field.text(batch, i)), 0, 1);
          continue;
        }
        float value =
            field.place() < 0 ? Float.parseFloat(field.text(batch, i)) : row[field.place()];
        if (Float.isNaN(value)) {
          flat.get(k).writeNull(0, 0);
        } else if (header.counts().contains(field.place())) {
          flat.get(k).write((int) value, 0, 1);
        } else {
          flat.get(k).write(value, 0, 1);
        }
      }
      columns.endRecord();
      rows++;
    }
  }

  /** Parquet's view of a file that is open already. */
  private record Target(Output out) implements OutputFile {
    @Override
    public PositionOutputStream create(long blockSize) {
      return new DelegatingPositionOutputStream(out) {
        @Override
        public long getPos() {
          return out.size();
        }
      };
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSize) {
      return create(blockSize);
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }
  }
}
