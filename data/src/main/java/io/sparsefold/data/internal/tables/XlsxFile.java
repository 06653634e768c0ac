package io.sparsefold.data.internal.tables;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Scanner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.dhatim.fastexcel.reader.CellAddress;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/**
 * An Excel workbook, whose sheets are laid out as any other table. A name is a sheet, {@code
 * sheet/column}, or a column of the sheet in use.
 */
public final class XlsxFile implements DataFile {
  /** The library fails on a date that is stored in ISO 8601, but takes the same cell as text. */
  private static final String ISO_DATE = "(?<= t=[\"'])d(?=[\"'])";

  /** The library allocates every cell up to the furthest, however far beyond a sheet that is. */
  private static final String BEYOND =
      "(?<=c r=[\"'])([A-Z]{4,}\\d+|[A-Z]+(\\d{8,}|[2-9]\\d{6}|1[1-9]\\d{5}))";

  /** A cell further than this to the right of the usual rows is no part of the table. */
  private static final int MARGIN = 64;

  private final Input input;
  private final ReadableWorkbook workbook;
  private final List<SheetTable> sheets = new ArrayList<>();
  private @Nullable SheetTable inUse;

  private record Target(SheetTable table, @Nullable String column) {}

  private final class SheetTable extends TableFile {
    private final Sheet sheet;
    private final List<Integer> widths;
    private final boolean numeric;

    SheetTable(Sheet sheet) throws IOException {
      super(XlsxFile.this.input);
      this.sheet = sheet;
      List<TableRecord> start = TableRecord.sample(rows(0));
      widths = start.stream().map(TableRecord::width).sorted().toList();
      numeric = start.stream().anyMatch(row -> !row.numbers().isEmpty());
    }

    @Override
    protected Schema schema(ReadOptions options, boolean onlyLabels) throws IOException {
      int width =
          widths.stream()
              .filter(it -> it <= widths.get(widths.size() / 2) + MARGIN)
              .reduce(0, Math::max);
      return TableLayout.of(
          TableRecord.sample(rows(width)), () -> rows(width), '.', options, input);
    }

    private Stream<TableRecord> rows(int width) throws IOException {
      SheetRecords records = new SheetRecords(workbook.isDate1904());
      return sheet.openStream().map(row -> records.of(row, width));
    }

    @Override
    protected String place(long line, Column column) {
      return "cell "
          + new CellAddress((int) line - 1, column.index())
          + (column.name().isEmpty() ? "" : " (" + column.name() + ")");
    }
  }

  /** Lists the sheets that hold anything. */
  public XlsxFile(Input input) throws IOException {
    this.input = input;
    ReadingOptions formats = new ReadingOptions(true, false);
    try (ZipFile zip = new ZipFile(input.file().toFile())) {
      workbook =
          needsMending(zip)
              ? new ReadableWorkbook(mended(zip), formats)
              : new ReadableWorkbook(input.file().toFile(), formats);
    }
    input.hold(workbook);
    for (Sheet sheet : workbook.getSheets().toList()) {
      sheets.add(new SheetTable(sheet));
    }
    sheets.removeIf(table -> table.widths.isEmpty());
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

  /** Whether a sheet has dates in ISO 8601. It refuses a cell that no sheet can have. */
  private static boolean needsMending(ZipFile zip) throws IOException {
    boolean dates = false;
    Matcher odd = Pattern.compile(BEYOND + "|" + ISO_DATE).matcher("");
    for (ZipEntry part : zip.stream().filter(XlsxFile::isSheet).toList()) {
      try (Scanner tags = new Scanner(zip.getInputStream(part), ISO_8859_1).useDelimiter("<")) {
        while (tags.hasNext()) {
          String tag = tags.next();
          if (tag.contains("c ") && odd.reset(tag).find()) {
            if (odd.group(1) != null) {
              throw new InputException(
                  "cell %s lies beyond XFD1048576, the limit of a sheet; remove it"
                      .formatted(odd.group(1)));
            }
            dates = true;
          }
        }
      }
    }
    return dates;
  }

  private static boolean isSheet(ZipEntry part) {
    return part.getName().startsWith("xl/worksheets/");
  }

  private static InputStream mended(ZipFile zip) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(bytes)) {
      for (ZipEntry part : Collections.list(zip.entries())) {
        String text = new String(zip.getInputStream(part).readAllBytes(), ISO_8859_1);
        out.putNextEntry(new ZipEntry(part.getName()));
        out.write((isSheet(part) ? text.replaceAll(ISO_DATE, "str") : text).getBytes(ISO_8859_1));
      }
    }
    return new ByteArrayInputStream(bytes.toByteArray());
  }

  @Override
  public List<Variable> contents(ReadOptions options) throws IOException {
    return sheets.size() == 1
        ? sheets.get(0).contents(options)
        : sheets.stream().map(it -> new Variable(it.sheet.getName(), "sheet", List.of())).toList();
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    Target target = find(name);
    Target labels = options.labels == null ? null : find(options.labels);
    // Labels from another sheet take no column of this one.
    return target.table.rows(
        target.column,
        options.with(
            it ->
                it.labels =
                    labels != null && labels.table.equals(target.table) ? labels.column : null));
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    Target target = find(name);
    return target.table.labels(target.column, options);
  }

  private Target find(@Nullable String name) {
    String[] parts = Objects.toString(name, "").split("/", 2);
    SheetTable named =
        sheets.stream()
            .filter(it -> it.sheet.getName().equalsIgnoreCase(parts[0]))
            .findFirst()
            .orElse(null);
    inUse = inUse != null ? inUse : named != null ? named : onlySheet(name);
    return named == null
        ? new Target(inUse, name)
        : new Target(named, parts.length > 1 ? parts[1] : null);
  }

  /** The one visible sheet or, beside sheets of notes, the one that has numbers. */
  private SheetTable onlySheet(@Nullable String name) {
    List<SheetTable> visible =
        sheets.stream().filter(it -> it.sheet.getVisibility() == SheetVisibility.VISIBLE).toList();
    List<SheetTable> numeric = visible.stream().filter(it -> it.numeric).toList();
    if (visible.size() == 1) {
      return visible.get(0);
    } else if (numeric.size() == 1) {
      input.notice("only the sheet %s has numbers".formatted(numeric.get(0).sheet.getName()));
      return numeric.get(0);
    } else if (sheets.isEmpty()) {
      throw new InputException("it is empty: no sheet holds anything");
    }
    List<String> names = sheets.stream().map(it -> it.sheet.getName()).toList();
    throw new InputException(
        "%s: %s; add the name of one, such as :%s"
            .formatted(
                name == null ? "it has several sheets" : "it has no sheet " + name + ", only these",
                MessageText.list(names),
                names.get(0)));
  }
}
