package io.sparsefold.data.internal.tables;

import io.sparsefold.data.internal.read.StoredVector;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A list of numbers in one cell, as Python, NumPy and PostgreSQL print it, or between spaces. */
final class NumberList {
  /** Fewer numbers without brackets may be a date, a telephone number or digits in groups. */
  private static final int MIN_BARE = 5;

  private static final Pattern BRACKETED =
      Pattern.compile(
          "(?s)(?:array\\(|tensor\\()?\\[(.*)\\](?:, dtype=[\\w.]+)?\\)?|\\((.*)\\)|\\{(.*)\\}");
  private static final Pattern SPACES = Pattern.compile("\\s*[;|]\\s*|\\s+");
  private static final Pattern NUMPY_SCALAR = Pattern.compile("np\\.\\w+\\(([^)]*)\\)");

  private NumberList() {}

  /** The numbers, with NaN for missing ones; or null if the cell is no such list. */
  static @Nullable StoredVector parse(String cell) {
    if (cell.chars().noneMatch(c -> c <= ' ' || "[({,;|".indexOf(c) >= 0)) {
      return null;
    }
    Matcher brackets = BRACKETED.matcher(cell);
    String inner = cell;
    boolean bracketed = brackets.matches();
    for (int group = 1; bracketed && group <= brackets.groupCount(); group++) {
      inner = Objects.requireNonNullElse(brackets.group(group), inner);
    }
    inner = inner.contains("np.") ? NUMPY_SCALAR.matcher(inner).replaceAll("$1") : inner;
    String[] items = inner.contains(",") ? inner.split(",", -1) : SPACES.split(inner.strip(), -1);
    if (!bracketed && items.length < MIN_BARE) {
      return null;
    }
    double[] numbers = new double[items.length];
    for (int k = 0; k < items.length; k++) {
      String item = items[k].strip();
      numbers[k] = CellType.number(item);
      if (Double.isNaN(numbers[k])) {
        if (CellType.of(item) != CellType.MISSING) {
          return null;
        }
        numbers[k] = CellType.isGap(item) ? Double.NaN : Double.POSITIVE_INFINITY;
      }
    }
    return new StoredVector(numbers.length, null, numbers);
  }

  /** The length of the list in the first of these cells that holds one, or 0. */
  static int length(List<String> cells) {
    Stream<StoredVector> lists = cells.stream().flatMap(cell -> Stream.ofNullable(parse(cell)));
    return lists.mapToInt(list -> list.values().length).findFirst().orElse(0);
  }

  /** Whether a cell is a list in brackets. */
  static boolean isBracketed(String cell) {
    return BRACKETED.matcher(cell).matches() && parse(cell) != null;
  }
}
