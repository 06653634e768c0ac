package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.npy.NpyType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/** The values of one column in one row group, taken in order. */
final class ParquetColumnReader {
  private static final NpyType HALF = NpyType.parse("<f2");
  private static final LocalDateTime EPOCH = LocalDate.EPOCH.atStartOfDay();
  private static final long JULIAN_EPOCH = 2_440_588;

  private final ParquetColumn column;
  private final PrimitiveTypeName type;
  private final ColumnReader reader;

  /** Whether it holds decimals or unsigned integers, which no Java number is. */
  private final boolean wide;

  private long left;
  private double[] list = new double[16];

  ParquetColumnReader(ParquetColumn column, PageReadStore group) {
    PageReader pages = group.getPageReader(column.descriptor());
    left = pages.getTotalValueCount();
    if (!column.isList() && left != group.getRowCount()) {
      throw new InputException("its footer does not agree with itself; copy or save it again");
    }
    this.column = column;
    type = column.type();
    wide =
        column.logicalType() instanceof DecimalLogicalTypeAnnotation
            || (column.logicalType() instanceof IntLogicalTypeAnnotation whole
                && !whole.isSigned());
    reader = new ColumnReaderImpl(column.descriptor(), pages, new PrimitiveConverter() {}, null);
  }

  /** Takes one number. A null is NaN. */
  double number() {
    double value = isNull() ? Double.NaN : currentNumber();
    advance();
    return value;
  }

  /** Takes a row's list, or its lists of lists one after another; null if it has none. */
  double @Nullable [] list() {
    int absentLevels = column.elementLevel() - reader.getCurrentDefinitionLevel();
    if (absentLevels > 0) {
      text(); // It passes over the row.
      return absentLevels == 1 ? new double[0] : null;
    }
    int count = 0;
    do {
      list = count < list.length ? list : Arrays.copyOf(list, 2 * count);
      list[count++] = number();
    } while (isInRow() && count <= Limits.WIDTH);
    return Arrays.copyOf(list, count);
  }

  /** Takes a row's value as text; null if it has none. A list's values are given in brackets. */
  @Nullable String text() {
    List<@Nullable String> texts = new ArrayList<>();
    do {
      texts.add(isNull() ? null : currentText());
      advance();
    } while (isInRow());
    return column.isList() && (texts.size() > 1 || texts.get(0) != null)
        ? texts.toString()
        : texts.get(0);
  }

  private boolean isInRow() {
    return left > 0 && reader.getCurrentRepetitionLevel() > 0;
  }

  private boolean isNull() {
    return reader.getCurrentDefinitionLevel() < column.descriptor().getMaxDefinitionLevel();
  }

  private void advance() {
    if (left-- <= 0) {
      throw new InputException("a column ends before its rows do; copy or save it again");
    }
    reader.consume();
  }

  private double currentNumber() {
    return wide
        ? exact().doubleValue()
        : switch (type) {
          case FLOAT -> reader.getFloat();
          case DOUBLE -> reader.getDouble();
          case BOOLEAN -> reader.getBoolean() ? 1 : 0;
          case INT32, INT64 -> (double) integer();
          default -> HALF.next(reader.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN));
        };
  }

  private long integer() {
    return type == PrimitiveTypeName.INT32 ? reader.getInteger() : reader.getLong();
  }

  /** A decimal or an unsigned integer, with all of its digits. */
  private BigDecimal exact() {
    if (column.logicalType() instanceof DecimalLogicalTypeAnnotation decimal) {
      return type.javaType.isPrimitive()
          ? BigDecimal.valueOf(integer(), decimal.getScale())
          : new BigDecimal(new BigInteger(reader.getBinary().getBytes()), decimal.getScale());
    }
    long bits = type == PrimitiveTypeName.INT32 ? integer() & 0xffffffffL : integer();
    return bits < 0 ? new BigDecimal(Long.toUnsignedString(bits)) : BigDecimal.valueOf(bits);
  }

  /** Dates and times are spelled as in ISO 8601. */
  private String currentText() {
    if (column.logicalType() instanceof TimestampLogicalTypeAnnotation stamp) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time(stamp.getUnit()))
          + (stamp.isAdjustedToUTC() ? "Z" : "");
    } else if (column.logicalType() instanceof TimeLogicalTypeAnnotation clock) {
      return DateTimeFormatter.ISO_LOCAL_TIME.format(time(clock.getUnit()));
    } else if (column.logicalType() instanceof DateLogicalTypeAnnotation) {
      return LocalDate.ofEpochDay(integer()).toString();
    }
    return wide
        ? exact().toPlainString()
        : switch (type) {
          case BOOLEAN -> String.valueOf(reader.getBoolean());
          case INT32, INT64 -> Long.toString(integer());
          case INT96 -> int96(reader.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN));
          default ->
              column.isNumeric() ? MessageText.label(currentNumber()) : text(reader.getBinary());
        };
  }

  private LocalDateTime time(TimeUnit unit) {
    return EPOCH.plus(integer(), ChronoUnit.valueOf(unit.name()));
  }

  /** The timestamp that Spark and Hive write: nanoseconds into a day, then its Julian number. */
  private static String int96(ByteBuffer bytes) {
    return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
        EPOCH.plusNanos(bytes.getLong()).plusDays(bytes.getInt() - JULIAN_EPOCH));
  }

  /** Bytes that are not text, such as a hash, are spelled in hexadecimal. */
  private String text(Binary bytes) {
    if (column.logicalType() != null) {
      return column.descriptor().getPrimitiveType().stringifier().stringify(bytes);
    }
    String text = bytes.toStringUsingUTF8();
    return text.chars().noneMatch(c -> c == 0xfffd || Character.isISOControl(c))
        ? text
        : HexFormat.of().formatHex(bytes.getBytes());
  }
}
