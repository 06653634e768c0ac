package io.sparsefold.data.internal.tables;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.PartFiles;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Scanner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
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

  private final Input input;
  private final List<SheetTable> sheets = new ArrayList<>();
  private @Nullable SheetTable inUse;

  private record Target(SheetTable table, @Nullable String column) {}

  /** Lists the sheets that hold anything. */
  public XlsxFile(Input input) throws IOException {
    this.input = input;
    Path copy = PartFiles.temporary();
    input.hold(() -> Files.deleteIfExists(copy));
    mend(input.file(), copy);
    ReadableWorkbook book =
        input.hold(new ReadableWorkbook(copy.toFile(), new ReadingOptions(true, false)));
    for (Sheet sheet : book.getSheets().toList()) {
      sheets.add(new SheetTable(input, sheet, book.isDate1904()));
    }
    sheets.removeIf(table -> table.width == 0);
  }

  /** Whether the file is a zip archive with a workbook in it. */
  public static boolean recognises(Input input) {
    boolean zipped = input.head().startsWith("PK\3\4");
    try (ZipFile zip = zipped ? new ZipFile(input.file().toFile()) : null) {
      return zip != null && zip.getEntry("xl/workbook.xml") != null;
    } catch (IOException e) {
      return input.hasExtension(".xlsx");
    }
  }

  /**
   * Copies a workbook with its ISO dates marked as text. It refuses a cell that no sheet can have.
   */
  private static void mend(Path file, Path copy) throws IOException {
    Matcher odd = Pattern.compile(BEYOND + "|" + ISO_DATE).matcher("");
    try (ZipFile zip = new ZipFile(file.toFile());
        ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(copy))) {
      out.setLevel(Deflater.BEST_SPEED);
      Writer text = new OutputStreamWriter(out, ISO_8859_1);
      for (ZipEntry part : Collections.list(zip.entries())) {
        out.putNextEntry(new ZipEntry(part.getName()));
        Scanner tags = new Scanner(zip.getInputStream(part), ISO_8859_1).useDelimiter("(?=<)");
        while (tags.hasNext()) {
          String tag = tags.next();
          boolean found =
              tag.contains("c ") && tag.matches("(?s)<(\\w+:)?c .*") && odd.reset(tag).find();
          if (found && odd.group(1) != null) {
            throw new InputException(
                "cell "
                    + odd.group(1)
                    + " lies beyond XFD1048576, the limit of a sheet; remove it");
          }
          text.write(found ? tag.replaceFirst(ISO_DATE, "str") : tag);
        }
        text.flush();
        if (tags.ioException() != null) {
          throw tags.ioException();
        }
      }
    }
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
    String own = labels != null && labels.table.equals(target.table) ? labels.column : null;
    return target.table.rows(target.column, options.with(it -> it.labels = own));
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    Target target = find(name);
    return target.table.labels(target.column, options);
  }

  private Target find(@Nullable String name) {
    String[] parts = Objects.toString(name, "").split("/", 2);
    for (SheetTable table : sheets) {
      if (table.sheet.getName().equalsIgnoreCase(parts[0])) {
        inUse = inUse != null ? inUse : table;
        return new Target(table, parts.length > 1 ? parts[1] : null);
      }
    }
    inUse = inUse != null ? inUse : onlySheet(name);
    return new Target(inUse, name);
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
    String fault =
        name == null ? "it has several sheets" : "it has no sheet " + name + ", only these";
    throw new InputException(
        fault + ": " + MessageText.list(names) + "; add the name of one, such as :" + names.get(0));
  }
}
