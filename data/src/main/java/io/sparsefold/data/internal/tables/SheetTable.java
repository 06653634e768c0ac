package io.sparsefold.data.internal.tables;

import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellAddress;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;

/** A sheet of a workbook, with its cells as text. A formula gives the value saved with it. */
final class SheetTable extends TableFile {
  /** The ids of the formats for dates and times that Excel has built in, in any locale. */
  private static final Pattern DATE_ID =
      Pattern.compile("1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]|7[1-9]|8[01]");

  /** A letter of a date in a number format, outside its literals, colours and locales. */
  private static final Pattern DATE_FORMAT =
      Pattern.compile("(?i)(\"[^\"]*\"|\\[[^\\]]*\\]|[\\\\_*].|[^ymdhs])*+[ymdhs].*");

  /** A cell further than this to the right of the usual rows is no part of the table. */
  private static final int MARGIN = 64;

  final Sheet sheet;
  final int width;
  final boolean numeric;
  private final LocalDateTime epoch;
  private final Map<Integer, Boolean> dates = new HashMap<>();

  SheetTable(Input input, Sheet sheet, boolean from1904) throws IOException {
    super(input);
    this.sheet = sheet;
    epoch = (from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30)).atStartOfDay();
    List<TableRecord> start = TableRecord.sample(rows());
    int[] widths = start.stream().mapToInt(TableRecord::width).sorted().toArray();
    width =
        IntStream.of(widths).filter(it -> it <= widths[widths.length / 2] + MARGIN).max().orElse(0);
    numeric = start.stream().anyMatch(row -> !row.numbers().isEmpty());
  }

  @Override
  protected Schema schema(ReadOptions options, boolean onlyLabels) throws IOException {
    return TableLayout.of(TableRecord.sample(rows()), this::rows, '.', options, input);
  }

  @Override
  protected String place(long line, Column column) {
    String name = column.name().isEmpty() ? "" : " (" + column.name() + ")";
    return "cell " + new CellAddress((int) line - 1, column.index()) + name;
  }

  private Stream<TableRecord> rows() throws IOException {
    return sheet.openStream().map(this::record);
  }

  /** A sheet does not store empty cells, so a row is filled up to the width. */
  private TableRecord record(Row row) {
    List<String> cells =
        IntStream.range(0, Math.max(width, row.getCellCount()))
            .mapToObj(j -> row.getOptionalCell(j).map(this::text).orElse(""))
            .toList();
    int filled = new TableRecord(0, cells).width();
    return new TableRecord(row.getRowNum(), cells.subList(0, Math.max(width, filled)));
  }

  private String text(Cell cell) {
    if (cell.getValue() instanceof BigDecimal number) {
      String digits = Math.abs(number.scale()) > 400 ? number.toString() : number.toPlainString();
      return isDate(cell) ? date(number.doubleValue()) : digits;
    }
    String raw = Objects.toString(cell.getRawValue(), cell.getFormula() != null ? "#N/A" : "");
    return Objects.toString(cell.getValue(), raw).replace('\u00a0', ' ').strip();
  }

  private boolean isDate(Cell cell) {
    String format = Objects.toString(cell.getDataFormatString(), "");
    return cell.getDataFormatId() != null
        && dates.computeIfAbsent(
            cell.getDataFormatId(),
            id -> DATE_ID.matcher("" + id).matches() || DATE_FORMAT.matcher(format).matches());
  }

  /** The library gives no date of a formula. */
  private String date(double days) {
    LocalDateTime time = epoch.plus(Duration.ofMillis(Math.round(days * 86_400_000)));
    return days < 1 ? time.toLocalTime().toString() : time.toString().replaceFirst("T00:00$", "");
  }
}
