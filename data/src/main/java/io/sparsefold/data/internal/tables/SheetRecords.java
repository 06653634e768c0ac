package io.sparsefold.data.internal.tables;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.Row;

/** The rows of a sheet, with their cells as text. A formula gives the value saved with it. */
final class SheetRecords {
  /** The ids of the formats for dates and times that Excel has built in, in any locale. */
  private static final Pattern DATE_ID =
      Pattern.compile("1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]|7[1-9]|8[01]");

  /** A letter of a date in a number format, outside its literals, colours and locales. */
  private static final Pattern DATE_FORMAT =
      Pattern.compile("(?i)(\"[^\"]*\"|\\[[^\\]]*\\]|[\\\\_*].|[^ymdhs])*+[ymdhs].*");

  private final LocalDateTime epoch;
  private final Map<Integer, Boolean> dates = new HashMap<>();

  SheetRecords(boolean from1904) {
    epoch = from1904 ? LocalDateTime.of(1904, 1, 1, 0, 0) : LocalDateTime.of(1899, 12, 30, 0, 0);
  }

  /** A sheet does not store empty cells, so a row is filled up to a width. */
  TableRecord of(Row row, int width) {
    Stream<String> cells =
        IntStream.range(0, Math.max(width, row.getCellCount()))
            .mapToObj(j -> row.getOptionalCell(j).map(this::text).orElse(""));
    TableRecord whole = new TableRecord(row.getRowNum(), cells.toList());
    return new TableRecord(whole.line(), whole.cells().subList(0, Math.max(width, whole.width())));
  }

  private String text(Cell cell) {
    if (cell.getValue() instanceof BigDecimal number) {
      return isDate(cell)
          ? date(number.doubleValue())
          : Math.abs(number.scale()) > 400 ? number.toString() : number.toPlainString();
    }
    boolean unsaved = cell.getFormula() != null && cell.getRawValue() == null;
    return Objects.toString(
            cell.getValue(), unsaved ? "#N/A" : Objects.toString(cell.getRawValue(), ""))
        .replace('\u00a0', ' ')
        .strip();
  }

  private boolean isDate(Cell cell) {
    return cell.getDataFormatId() != null
        && dates.computeIfAbsent(
            cell.getDataFormatId(),
            id ->
                DATE_ID.matcher(id.toString()).matches()
                    || DATE_FORMAT
                        .matcher(Objects.toString(cell.getDataFormatString(), ""))
                        .matches());
  }

  /** The library gives no date of a formula. */
  private String date(double days) {
    LocalDateTime time = epoch.plus(Duration.ofMillis(Math.round(days * 86_400_000)));
    return (days < 1
            ? time.toLocalTime()
            : time.toLocalTime().equals(LocalTime.MIDNIGHT) ? time.toLocalDate() : time)
        .toString();
  }
}
