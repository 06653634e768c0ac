package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.parquet.ParquetField.Leaf;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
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
import org.apache.parquet.schema.PrimitiveStringifier;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/** The values of one column in one row group, taken in order. */
final class ParquetValues {
  private static final long JULIAN_EPOCH = 2_440_588;
  private final Leaf column;
  private final PrimitiveTypeName type;
  private final ColumnReader reader;
  private final boolean decimal;
  private final boolean unsigned;
  private long left;
  private double[] list = new double[16];

  ParquetValues(Leaf column, PageReadStore group) {
    PageReader pages = group.getPageReader(column.descriptor());
    left = pages.getTotalValueCount();
    if (!column.isList() && left != group.getRowCount()) {
      throw new InputException("its footer does not agree with itself; copy or save it again");
    }
    this.column = column;
    PrimitiveType stored = column.descriptor().getPrimitiveType();
    type = stored.getPrimitiveTypeName();
    String logical = String.valueOf(stored.getLogicalTypeAnnotation());
    decimal = logical.startsWith("DECIMAL");
    unsigned = logical.matches("INTEGER.*false.");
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
    return decimal
        ? Double.parseDouble(spelled())
        : switch (type) {
          case FLOAT -> reader.getFloat();
          case DOUBLE -> reader.getDouble();
          case BOOLEAN -> reader.getBoolean() ? 1 : 0;
          case INT32 -> reader.getInteger() + (unsigned && reader.getInteger() < 0 ? 0x1p32 : 0);
          case INT64 -> (double) reader.getLong() + (unsigned && reader.getLong() < 0 ? 0x1p64 : 0);
          default -> Double.parseDouble(spelled());
        };
  }

  /** Dates and times are spelled as in ISO 8601, and bytes that are not text in hexadecimal. */
  private String currentText() {
    if (type == PrimitiveTypeName.INT96) {
      // The timestamp that Spark and Hive write: nanoseconds into a day, then its Julian number.
      ByteBuffer bytes = reader.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
      LocalDateTime time = LocalDate.EPOCH.atStartOfDay().plusNanos(bytes.getLong());
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
          time.plusDays(bytes.getInt() - JULIAN_EPOCH));
    } else if (type.javaType == Binary.class
        && column.descriptor().getPrimitiveType().getLogicalTypeAnnotation() == null) {
      String text = reader.getBinary().toStringUsingUTF8();
      return text.chars().noneMatch(c -> c == 0xfffd || Character.isISOControl(c))
          ? text
          : HexFormat.of().formatHex(reader.getBinary().getBytes());
    } else if (type.javaType.isPrimitive() && !column.isNumeric()) {
      return spelled()
          .replaceFirst("\\+0000$", "Z")
          .replaceFirst("(\\.0*|(\\.\\d*[1-9])0*)(Z?)$", "$2$3");
    }
    return decimal ? new BigDecimal(spelled()).toPlainString() : spelled();
  }

  /** The value as the library spells it, with all of its digits. */
  private String spelled() {
    PrimitiveStringifier spelling = column.descriptor().getPrimitiveType().stringifier();
    return switch (type) {
      case BOOLEAN -> spelling.stringify(reader.getBoolean());
      case INT32 -> spelling.stringify(reader.getInteger());
      case INT64 -> spelling.stringify(reader.getLong());
      case FLOAT, DOUBLE -> MessageText.label(currentNumber());
      default -> spelling.stringify(reader.getBinary());
    };
  }
}
