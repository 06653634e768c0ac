package io.sparsefold.data.internal.parquet;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Parquet's dates and times as ISO 8601 text, for ids and labels. */
final class Times {
  private static final LocalDateTime EPOCH = LocalDate.EPOCH.atStartOfDay();
  private static final long JULIAN_EPOCH = 2_440_588;

  private Times() {}

  /** The text of a stored count, or null if its column holds no dates or times. */
  static @Nullable String of(SchemaElement column, long count) {
    LogicalType type = column.getLogicalType();
    if (type != null && type.isSetTIMESTAMP()) {
      String zone = type.getTIMESTAMP().isIsAdjustedToUTC() ? "Z" : "";
      return stamp(EPOCH.plus(span(count, type.getTIMESTAMP().getUnit()))) + zone;
    }
    if (type != null && type.isSetTIME()) {
      LocalTime time = LocalTime.MIDNIGHT.plus(span(count, type.getTIME().getUnit()));
      return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    }
    return switch (String.valueOf(column.getConverted_type())) {
      case "DATE" -> LocalDate.ofEpochDay(count).toString();
      case "TIMESTAMP_MILLIS" -> stamp(EPOCH.plus(count, ChronoUnit.MILLIS)) + "Z";
      case "TIMESTAMP_MICROS" -> stamp(EPOCH.plus(count, ChronoUnit.MICROS)) + "Z";
      default -> null;
    };
  }

  /** The timestamp that Spark and Hive write: nanoseconds into a day, then its Julian number. */
  static String ofInt96(ByteBuffer bytes) {
    long nanoseconds = bytes.order(ByteOrder.LITTLE_ENDIAN).getLong();
    return stamp(EPOCH.plusDays(bytes.getInt() - JULIAN_EPOCH).plusNanos(nanoseconds));
  }

  private static Duration span(long count, TimeUnit unit) {
    return Duration.of(
        count,
        unit.isSetMILLIS()
            ? ChronoUnit.MILLIS
            : unit.isSetMICROS() ? ChronoUnit.MICROS : ChronoUnit.NANOS);
  }

  private static String stamp(LocalDateTime time) {
    return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
  }
}
