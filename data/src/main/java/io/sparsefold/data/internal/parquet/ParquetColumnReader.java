package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.npy.NpyType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import java.util.UUID;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.format.Type;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.PrimitiveConverter;

/** The values of one column in one row group, taken in order. */
final class ParquetColumnReader {
  /** The cure for a missing label or id. */
  static final String TEXT_CURE = "fill it in, or remove the row";

  private static final NpyType HALF = NpyType.parse("<f2");

  private final ParquetColumn column;
  private final Type type;
  private final ColumnReader reader;
  private final boolean unsigned;
  private final double unit;
  private long left;
  private double[] list = new double[16];

  ParquetColumnReader(ParquetColumn column, ParquetPageReader pages) {
    this.column = column;
    type = column.element().getType();
    unsigned = column.isUnsigned();
    unit = Math.pow(10, -column.scale());
    left = pages.getTotalValueCount();
    reader = new ColumnReaderImpl(column.descriptor(), pages, new PrimitiveConverter() {}, null);
  }

  /** Takes one number. The row, from 1, is for messages. */
  double number(long row) {
    requireValue(row, Gaps.CURE);
    double value = current();
    advance();
    return value;
  }

  /** Takes the next value if it is missing, and says whether it was. */
  boolean skipNull() {
    boolean missing = left > 0 && reader.getCurrentDefinitionLevel() < column.definition();
    if (missing) {
      advance();
    }
    return missing;
  }

  /** Takes the next row's list if the whole of it is missing, and says whether it was. */
  boolean skipNullList() {
    return column.repetition() == 1
        && left > 0
        && reader.getCurrentDefinitionLevel() < column.elementDefinition() - 1
        && skipNull();
  }

  /** Takes a row's list, or its lists of lists one after another. A null in it is NaN. */
  double[] list(long row) {
    if (left > 0 && reader.getCurrentDefinitionLevel() == column.elementDefinition() - 1) {
      advance();
      return new double[0];
    }
    int count = 0;
    do {
      list = count < list.length ? list : Arrays.copyOf(list, 2 * count);
      boolean element =
          left > 0 && reader.getCurrentDefinitionLevel() >= column.elementDefinition();
      list[count++] = element && skipNull() ? Double.NaN : number(row);
    } while (left > 0 && reader.getCurrentRepetitionLevel() > 0 && count <= Limits.WIDTH);
    return Arrays.copyOf(list, count);
  }

  /** Takes one value as text. */
  String text(long row) {
    requireValue(row, TEXT_CURE);
    String text;
    if (type == Type.BOOLEAN) {
      text = String.valueOf(reader.getBoolean());
    } else if (type == Type.INT96) {
      text = Times.ofInt96(reader.getBinary().toByteBuffer());
    } else if (!column.isNumeric() && (type == Type.INT32 || type == Type.INT64)) {
      long count = type == Type.INT32 ? reader.getInteger() : reader.getLong();
      text = Objects.requireNonNullElse(Times.of(column.element(), count), Long.toString(count));
    } else if (type == Type.FLOAT || type == Type.DOUBLE || column.isHalf()) {
      text = MessageText.label(current());
    } else if (column.isNumeric()) {
      text = exact().toPlainString();
    } else if (column.isUuid()) {
      ByteBuffer bytes = reader.getBinary().toByteBuffer().order(ByteOrder.BIG_ENDIAN);
      text = new UUID(bytes.getLong(), bytes.getLong()).toString();
    } else {
      text = textOf(reader.getBinary());
    }
    advance();
    return text;
  }

  /** Bytes that are not text, such as a hash, are spelled in hexadecimal. */
  private String textOf(Binary bytes) {
    String text = bytes.toStringUsingUTF8();
    boolean string = column.element().isSetConverted_type() || column.element().isSetLogicalType();
    return string || text.chars().noneMatch(c -> c == 0xfffd || Character.isISOControl(c))
        ? text
        : HexFormat.of().formatHex(bytes.getBytes());
  }

  /** The current integer or decimal, with all of its digits. */
  private BigDecimal exact() {
    BigInteger digits =
        switch (type) {
          case INT32 ->
              BigInteger.valueOf(
                  unsigned ? Integer.toUnsignedLong(reader.getInteger()) : reader.getInteger());
          case INT64 ->
              unsigned
                  ? new BigInteger(Long.toUnsignedString(reader.getLong()))
                  : BigInteger.valueOf(reader.getLong());
          default -> new BigInteger(reader.getBinary().getBytes());
        };
    return new BigDecimal(digits, column.scale());
  }

  private double current() {
    return switch (type) {
      case FLOAT -> reader.getFloat();
      case DOUBLE -> reader.getDouble();
      case BOOLEAN -> reader.getBoolean() ? 1 : 0;
      case INT32 -> scaled(reader.getInteger(), 32);
      case INT64 -> scaled(reader.getLong(), 64);
      default ->
          column.isHalf()
              ? HALF.next(reader.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN))
              : exact().doubleValue();
    };
  }

  private double scaled(long stored, int bits) {
    return unit * ((double) stored + (unsigned && stored < 0 ? Math.scalb(1.0, bits) : 0));
  }

  private void requireValue(long row, String cure) {
    if (left <= 0 || reader.getCurrentDefinitionLevel() < column.definition()) {
      throw missing(row, column.name(), cure);
    }
  }

  static InputException missing(long row, String column, String cure) {
    return new InputException(
        "row %d, column %s: the value is missing; %s".formatted(row, column, cure));
  }

  private void advance() {
    reader.consume();
    left--;
  }
}
