package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.FormulaEscape;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.TempFiles;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/**
 * An Excel workbook. A sheet is copied to temporary CSV, a line for each row, so that its header,
 * titles and totals are found as in any other table. A name is a sheet, {@code sheet/column}, or a
 * column of the sheet in use.
 */
public final class XlsxFile implements DataFile {
  /** The parts of a number format that say nothing about dates: literals, colours and locales. */
  private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^\\]]*\\]|[\\\\_*].");

  private static final Pattern DATE_FORMAT = Pattern.compile("(?i)[ymdhs]");

  private final Input input;
  private final ReadableWorkbook workbook;
  private final List<Sheet> sheets = new ArrayList<>();
  private final Map<String, Input> copies = new HashMap<>();
  private final Map<String, Boolean> dateFormats = new HashMap<>();
  private @Nullable Sheet inUse;

  private record Target(TextFile table, @Nullable String column) {}

  /** Lists the sheets that hold anything. */
  public XlsxFile(Input input) throws IOException {
    this.input = input;
    workbook = new ReadableWorkbook(input.file().toFile(), new ReadingOptions(true, false));
    for (Sheet sheet : workbook.getSheets().toList()) {
      try (Stream<Row> rows = sheet.openStream()) {
        if (rows.anyMatch(row -> width(row) > 0)) {
          sheets.add(sheet);
        }
      }
    }
  }

  /** Whether the file is a zip archive with a workbook in it. */
  public static boolean recognises(Input input) {
    if (!input.head().startsWith("PK\3\4")) {
      return false;
    }
    try (ZipFile zip = new ZipFile(input.file().toFile())) {
      return zip.getEntry("xl/workbook.xml") != null;
    } catch (IOException e) {
      return input.hasExtension(".xlsx");
    }
  }

  @Override
  public List<Entry> contents(ReadOptions options) throws IOException {
    return sheets.size() == 1
        ? find(null).table.contents(options)
        : sheets.stream().map(sheet -> new Entry(sheet.getName(), "sheet", List.of())).toList();
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    Target target = find(name);
    String prefix = Objects.requireNonNull(inUse).getName() + "/";
    String labels = options.labels();
    if (labels != null && named(labels) != null) {
      // Labels from another sheet take no column of this one.
      labels = labels.startsWith(prefix) ? labels.substring(prefix.length()) : null;
    }
    return target.table.rows(target.column, options.withLabels(labels));
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    Target target = find(name);
    return target.table.labels(target.column, options);
  }

  private @Nullable Sheet named(String name) {
    for (Sheet sheet : sheets) {
      if (name.split("/", 2)[0].equalsIgnoreCase(sheet.getName())) {
        return sheet;
      }
    }
    return null;
  }

  private Target find(@Nullable String name) throws IOException {
    Sheet sheet = name == null ? null : named(name);
    String column = name;
    if (name != null && sheet != null) {
      column = name.contains("/") ? name.substring(name.indexOf('/') + 1) : null;
    } else {
      sheet = inUse == null ? onlySheet(name) : inUse;
    }
    inUse = inUse == null ? sheet : inUse;
    Input copy = copies.get(sheet.getName());
    if (copy == null) {
      copy = copy(sheet);
      copies.put(sheet.getName(), copy);
    }
    return new Target(new TextFile(copy, Separator.COMMA), column);
  }

  /** The one visible sheet or, beside sheets of notes, the one that has numbers. */
  private Sheet onlySheet(@Nullable String name) throws IOException {
    List<Sheet> visible =
        sheets.stream().filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE).toList();
    if (visible.size() == 1) {
      return visible.get(0);
    }
    List<Sheet> numeric = new ArrayList<>();
    for (Sheet sheet : visible) {
      try (Stream<Row> rows = sheet.openStream()) {
        if (rows.anyMatch(XlsxFile::hasNumber)) {
          numeric.add(sheet);
        }
      }
    }
    if (numeric.size() == 1) {
      input.notice("only the sheet %s has numbers".formatted(numeric.get(0).getName()));
      return numeric.get(0);
    }
    if (sheets.isEmpty()) {
      throw new InputException("it is empty: no sheet holds anything");
    }
    throw new InputException(
        "%s: %s; add the name of one, such as :%s"
            .formatted(
                name == null ? "it has several sheets" : "it has no sheet " + name + ", only these",
                MessageText.list(sheets.stream().map(Sheet::getName).toList()),
                sheets.get(0).getName()));
  }

  private Input copy(Sheet sheet) throws IOException {
    int width;
    try (Stream<Row> rows = sheet.openStream()) {
      width = rows.mapToInt(XlsxFile::width).max().orElse(0);
    }
    Path file = TempFiles.create();
    try (Stream<Row> rows = sheet.openStream();
        Writer out = Files.newBufferedWriter(file)) {
      int line = 1;
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); line++) {
        Row row = each.next();
        for (; line < row.getRowNum(); line++) {
          out.write('\n');
        }
        for (int j = 0; j < width; j++) {
          out.write(row.getOptionalCell(j).map(this::text).orElse(""));
          out.write(j + 1 < width ? ',' : '\n');
        }
      }
    }
    return input.converted(file);
  }

  private static boolean hasNumber(Row row) {
    return row.stream()
        .anyMatch(cell -> cell != null && CellType.of(cell.getText()) == CellType.NUMBER);
  }

  private static int width(Row row) {
    int width = row.getCellCount();
    while (width > 0 && row.getOptionalCell(width - 1).filter(XlsxFile::isFilled).isEmpty()) {
      width--;
    }
    return width;
  }

  private static boolean isFilled(Cell cell) {
    return cell.getFormula() != null || !cell.getText().isEmpty() || cell.getRawValue() != null;
  }

  /** A cell as CSV. A formula gives the value that was saved with it. */
  private String text(Cell cell) {
    Object value = cell.getValue();
    if (value instanceof BigDecimal number) {
      return isDate(cell) ? date(cell) : number.toPlainString();
    }
    String text = value == null ? Objects.toString(cell.getRawValue(), "") : value.toString();
    if (text.isEmpty() && cell.getFormula() != null && cell.getRawValue() == null) {
      return "#N/A";
    }
    return text.isEmpty() ? "" : '"' + FormulaEscape.add(text).replace("\"", "\"\"") + '"';
  }

  private boolean isDate(Cell cell) {
    Integer id = cell.getDataFormatId();
    String format = cell.getDataFormatString();
    // These are the ids of the formats for dates and times that Excel has built in.
    if (id != null && ((id >= 14 && id <= 22) || (id >= 45 && id <= 47))) {
      return true;
    }
    return format != null
        && dateFormats.computeIfAbsent(
            format, key -> DATE_FORMAT.matcher(LITERALS.matcher(key).replaceAll("")).find());
  }

  private static String date(Cell cell) {
    LocalDateTime time = cell.asDate();
    if (cell.asNumber().compareTo(BigDecimal.ONE) < 0) {
      return time.toLocalTime().toString();
    }
    return (time.toLocalTime().equals(LocalTime.MIDNIGHT) ? time.toLocalDate() : time).toString();
  }

  @Override
  public void close() throws IOException {
    workbook.close();
    for (Input copy : copies.values()) {
      copy.close();
    }
  }
}
