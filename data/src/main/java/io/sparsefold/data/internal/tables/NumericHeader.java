package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Input;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Decides whether a first line of numbers is a header: the 0, 1, 2 that pandas writes for columns
 * without names, a count from 1, or a scale such as wavelengths.
 *
 * @param numeric the columns that hold numbers
 */
record NumericHeader(TextRecord line, List<TextRecord> below, int[] numeric) {
  /** A count this long is unlikely to be a row by chance. */
  private static final int LONG_COUNT = 5;

  /** As is a rising or falling run this long, above rows that do not run so. */
  private static final int LONG_RUN = 8;

  /** As are so many numbers in equal steps. */
  private static final int LONG_SCALE = 4;

  private static final int MANY_ROWS = 20;

  /** Whether it is one. If the table does not tell, the user is asked. */
  boolean isHeader(Input input) {
    List<String> numbers = numbers(line);
    int count = numbers.size();
    if (count == 0 || below.isEmpty()) {
      return false;
    }
    boolean fromZero = countsFrom(0, numbers);
    boolean longCount = count >= LONG_COUNT && (fromZero || countsFrom(1, numbers));
    boolean indexed = line.cell(0).isEmpty() && hasIndex(below);
    if (HeaderLevels.isUpperLevel(line, below)) {
      return true;
    }
    if (indexed && !fromZero && !longCount && isIndex(below)) {
      if (CellType.of(below.get(0).cell(0)) == CellType.NUMBER
          && !below.get(0).cell(0).equals("0")) {
        input.warning(
            "line %d starts with an empty cell, and is taken as the header; if it is a row, fill it in"
                .formatted(line.line()));
      }
      return true;
    }
    if ((fromZero && indexed)
        || (longCount && (indexed || count < numeric.length || namesClasses()))) {
      return true;
    }
    String counts =
        "line %d runs from %s to %s".formatted(line.line(), numbers.get(0), numbers.get(count - 1));
    if (((longCount || (fromZero && count > 2)) && hasFractions(below))
        || (fromZero && count > 1 && count < numeric.length)) {
      input.warning(counts + ", and is taken as the header; if it is a row, add `header=false`");
      return true;
    }
    int direction = direction(numbers);
    boolean runsAlone =
        direction != 0 && below.stream().noneMatch(row -> direction(numbers(row)) == direction);
    boolean scale = isScale(line, below);
    if (((runsAlone && (longCount || count >= LONG_RUN)) || (scale && count >= LONG_SCALE))
        && (fromZero || below.size() > 2)) {
      throw new InputException(
          counts
              + " in order, so it may be a header or a row; add `header=true` or `header=false`, or name the columns in words");
    }
    boolean unlike = scale || isWholeAboveFractions(line, below);
    if (count > 1
        && (fromZero || (unlike && below.size() > 2) || (runsAlone && below.size() >= MANY_ROWS))) {
      input.warning(counts + ", and is taken as a row; if it is the header, add `header=true`");
    }
    return false;
  }

  /** Whether a line's numbers go in equal steps, as years do, and those below hardly ever. */
  static boolean isScale(TextRecord line, List<TextRecord> below) {
    return hasEqualSteps(line)
        && 10 * below.stream().filter(NumericHeader::hasEqualSteps).count() < below.size();
  }

  private static boolean hasEqualSteps(TextRecord row) {
    double[] values = values(numbers(row));
    double step = values.length < 2 ? 0 : values[1] - values[0];
    return (values.length > 2 ? step != 0 : Math.abs(step) == 1)
        && IntStream.range(2, values.length)
            .allMatch(j -> Math.abs(values[j] - values[j - 1] - step) <= 1e-6 * Math.abs(step));
  }

  /** Whether a line has only whole numbers, few of them 0, and every row below has fractions. */
  static boolean isWholeAboveFractions(TextRecord line, List<TextRecord> below) {
    List<String> numbers = numbers(line);
    return numbers.stream().allMatch(cell -> cell.matches("\\d+"))
        && 2 * numbers.stream().filter("0"::equals).count() <= numbers.size()
        && numbers.stream().distinct().count() > 1
        && below.stream().limit(MANY_ROWS).allMatch(row -> hasFractions(List.of(row)));
  }

  /** Whether the first column is filled in the first row, or below further lines of a header. */
  static boolean hasIndex(List<TextRecord> rows) {
    return rows.stream().limit(HeaderLevels.MAX_LEVELS).anyMatch(row -> !row.cell(0).isEmpty());
  }

  /** Whether the first column could be an index: it has text or whole numbers. */
  static boolean isIndex(List<TextRecord> rows) {
    return TextRecord.column(rows, 0).stream()
        .allMatch(cell -> CellType.of(cell) != CellType.NUMBER || cell.matches("\\d+"));
  }

  static List<String> numbers(TextRecord row) {
    return row.cells().stream().filter(cell -> CellType.of(cell) == CellType.NUMBER).toList();
  }

  static boolean countsFrom(int first, List<String> numbers) {
    return IntStream.range(0, numbers.size())
        .allMatch(j -> numbers.get(j).equals(String.valueOf(first + j)));
  }

  private static double[] values(List<String> numbers) {
    Decimals decimals = new Decimals('.');
    return numbers.stream().mapToDouble(n -> decimals.parse(n.replace(',', '.'))).toArray();
  }

  /** 1 if the numbers rise throughout, −1 if they fall, and else 0. */
  private static int direction(List<String> numbers) {
    double[] values = values(numbers);
    if (IntStream.range(1, values.length).allMatch(j -> values[j] > values[j - 1])) {
      return 1;
    }
    return IntStream.range(1, values.length).allMatch(j -> values[j] < values[j - 1]) ? -1 : 0;
  }

  /** Whether the line has a word of its own above a column whose words repeat. */
  private boolean namesClasses() {
    for (int j = 0; j < line.width(); j++) {
      int column = j;
      if (CellType.of(line.cell(j)) == CellType.TEXT) {
        List<String> words = below.stream().map(row -> row.cell(column)).distinct().toList();
        if (2 * words.size() <= below.size() && !words.contains(line.cell(j))) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether most cells are written with a decimal mark. */
  static boolean hasFractions(List<TextRecord> rows) {
    List<String> cells =
        rows.stream().limit(MANY_ROWS).flatMap(row -> numbers(row).stream()).toList();
    return 2 * cells.stream().filter(cell -> cell.matches(".*[.,eE].*")).count() > cells.size();
  }
}
