package io.sparsefold.data.internal.tables;

import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Input;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Warns of columns that may have been put on the wrong side: features, or not. */
final class ColumnWarnings {
  /** A count this long is no measurement. */
  private static final int MIN_COUNT = 20;

  /** A decimal number that is not part of a date, a time, a version or a name. */
  private static final Pattern DECIMAL =
      Pattern.compile("(?<![\\w./])(?<!\\d[:-])\\d+[.,]\\d+(?![\\d.:/_-]|,\\d+,)");

  private static final Pattern QUANTITY =
      Pattern.compile(
          "(?i)[-+<>]?\\p{Sc}\\s?\\d+|[-+<>]?\\d+\\s?[%\\p{Sc}]|\\d+ \\p{L}{1,3}|true|false");

  private ColumnWarnings() {}

  /** Judges a column of text that is set aside, by its first cells. */
  static void ofText(Column column, List<String> cells, Input input) {
    List<String> numeric = cells.stream().filter(ColumnWarnings::holdsValue).toList();
    if (2 * numeric.size() > cells.size()) {
      input.warning(
          "%s is set aside as text, though it holds values such as %s; if it is a feature, save it as plain numbers"
              .formatted(column.place(), MessageText.quote(numeric.get(0))));
    } else if (cells.stream().anyMatch(cell -> DECIMAL.matcher(cell).matches())) {
      input.warning(
          "%s is set aside as text, though it has some numbers; if it is a feature, fill it in"
              .formatted(column.place()));
    }
  }

  private static boolean holdsValue(String cell) {
    return DECIMAL.matcher(cell).find()
        || QUANTITY.matcher(cell).matches()
        || NumberList.length(cell) > 0;
  }

  /** Judges the first feature, which may be an index that has a name, or a level of one. */
  static void ofFirstFeature(Column column, List<String> cells, List<String> next, Input input) {
    if (cells.size() >= MIN_COUNT && (counts(cells) || (isSorted(cells) && counts(next)))) {
      input.warning(
          "%s numbers the rows, and is used as a feature; if it is an index, name it in `idColumn` or `ignore`"
              .formatted(column.place()));
    }
  }

  /** Whether whole numbers go up by one, and at most start again. */
  private static boolean counts(List<String> cells) {
    long[] values = wholeNumbers(cells);
    return values.length > 1
        && values[1] == values[0] + 1
        && IntStream.range(1, values.length)
            .allMatch(i -> values[i] == values[i - 1] + 1 || values[i] == values[0]);
  }

  private static boolean isSorted(List<String> cells) {
    long[] values = wholeNumbers(cells);
    return values.length > 1
        && IntStream.range(1, values.length).allMatch(i -> values[i] >= values[i - 1]);
  }

  /** The cells as numbers, or none unless all are whole. */
  private static long[] wholeNumbers(List<String> cells) {
    return cells.stream().allMatch(cell -> cell.matches("\\d{1,18}"))
        ? cells.stream().mapToLong(Long::parseLong).toArray()
        : new long[0];
  }
}
