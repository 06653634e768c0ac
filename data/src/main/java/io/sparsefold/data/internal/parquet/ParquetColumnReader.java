package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.MessageText;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.format.Type;
import org.apache.parquet.io.api.PrimitiveConverter;

/** The values of one column in one row group, taken in order. */
final class ParquetColumnReader {
  private static final NpyType HALF = NpyType.parse("<f2");

  private final ParquetColumn leaf;
  private final Type type;
  private final ColumnReader reader;
  private final boolean unsigned;
  private final double unit;
  private long left;
  private float[] list = new float[16];

  ParquetColumnReader(ParquetColumn leaf, Pages pages) {
    this.leaf = leaf;
    type = leaf.element().getType();
    unsigned = leaf.isUnsigned();
    unit = Math.pow(10, -leaf.element().getScale());
    left = pages.getTotalValueCount();
    reader = new ColumnReaderImpl(leaf.descriptor(), pages, new PrimitiveConverter() {}, null);
  }

  /** Takes one number. The row, from 1, is for messages. */
  float number(long row) {
    requireValue(row);
    double value = current();
    advance();
    return (float) value;
  }

  /** Takes the next value if it is missing, and says whether it was. */
  boolean skipGap() {
    boolean gap = left > 0 && reader.getCurrentDefinitionLevel() < leaf.definition();
    if (gap) {
      advance();
    }
    return gap;
  }

  /** Takes a row's list, or its lists of lists one after another. */
  float[] list(long row) {
    int count = 0;
    do {
      list = count < list.length ? list : Arrays.copyOf(list, 2 * count);
      list[count++] = number(row);
    } while (left > 0 && reader.getCurrentRepetitionLevel() > 0 && count <= Limits.WIDTH);
    return Arrays.copyOf(list, count);
  }

  /** Takes one value as text. */
  String text(long row) {
    requireValue(row);
    String text;
    if (type == Type.BOOLEAN) {
      text = String.valueOf(reader.getBoolean());
    } else if (type == Type.INT96) {
      text = Times.ofInt96(reader.getBinary().toByteBuffer());
    } else if (!leaf.isNumeric() && (type == Type.INT32 || type == Type.INT64)) {
      long count = type == Type.INT32 ? reader.getInteger() : reader.getLong();
      text = Objects.requireNonNullElse(Times.of(leaf.element(), count), Long.toString(count));
    } else if (type == Type.INT64 && unit == 1) {
      text = unsigned ? Long.toUnsignedString(reader.getLong()) : Long.toString(reader.getLong());
    } else if (leaf.isNumeric()) {
      text = MessageText.label(current());
    } else {
      text = reader.getBinary().toStringUsingUTF8();
    }
    advance();
    return text;
  }

  private double current() {
    return switch (type) {
      case FLOAT -> reader.getFloat();
      case DOUBLE -> reader.getDouble();
      case BOOLEAN -> reader.getBoolean() ? 1 : 0;
      case INT32 -> whole(reader.getInteger(), 32);
      case INT64 -> whole(reader.getLong(), 64);
      default ->
          leaf.isHalf()
              ? HALF.next(reader.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN))
              : new BigDecimal(
                      new BigInteger(reader.getBinary().getBytes()), leaf.element().getScale())
                  .doubleValue();
    };
  }

  private double whole(long stored, int bits) {
    return unit * ((double) stored + (unsigned && stored < 0 ? Math.scalb(1.0, bits) : 0));
  }

  private void requireValue(long row) {
    if (left <= 0 || reader.getCurrentDefinitionLevel() < leaf.definition()) {
      throw new InputException(
          "row %d, column %s: the value is missing; fill it in, or remove the row"
              .formatted(row, leaf.name()));
    }
  }

  private void advance() {
    reader.consume();
    left--;
  }
}
