package io.sparsefold.data.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.data.internal.read.FormulaEscape;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes CSV in UTF-8, such that a spreadsheet never takes a user's text for a formula. */
public final class TableWriter {
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\t\r\n]|^[ #]| $");

  private TableWriter() {}

  /**
   * Writes a whole table, row by row, and puts it in place when it is complete.
   *
   * @param header the columns' names, or none for a file without a header
   * @param rows numbers, text, or null for an empty cell
   */
  public static void write(Path target, List<String> header, Stream<? extends List<?>> rows) {
    writeEach(target, header, rows::forEachOrdered);
  }

  /** As {@link #write}, for rows that a producer hands over one by one. */
  public static void writeEach(
      Path target, List<String> header, Consumer<Consumer<List<?>>> producer) {
    AtomicFile.write(
        target,
        out -> {
          out.write(header.isEmpty() ? new byte[0] : line(header));
          producer.accept(row -> AtomicFile.attempt(target, () -> out.write(line(row))));
        });
  }

  static byte[] line(List<?> cells) {
    StringJoiner line = new StringJoiner(",", "", "\n");
    cells.forEach(value -> line.add(cell(value)));
    return line.toString().getBytes(UTF_8);
  }

  /** Text that starts as a formula does gets the apostrophe by which spreadsheets mark text. */
  static String cell(@Nullable Object value) {
    if (value == null || value instanceof Number) {
      return value == null ? "" : value.toString();
    }
    String text = FormulaEscape.add(value.toString());
    return NEEDS_QUOTES.matcher(text).find() ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }
}
