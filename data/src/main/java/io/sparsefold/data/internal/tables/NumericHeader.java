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
    boolean indexed = line.cell(0).isEmpty() && !below.get(0).cell(0).isEmpty();
    if ((fromZero && indexed)
        || (longCount && (indexed || count < numeric.length || namesClasses()))) {
      return true;
    }
    String counts =
        "line %d runs from %s to %s".formatted(line.line(), numbers.get(0), numbers.get(count - 1));
    if (((longCount || (fromZero && count > 2)) && fractionsBelow())
        || (fromZero && count > 1 && count < numeric.length)) {
      input.notice(counts + ", and is taken as the header; if it is a row, add `header=false`");
      return true;
    }
    int direction = direction(numbers);
    boolean runsAlone =
        direction != 0 && below.stream().noneMatch(row -> direction(numbers(row)) == direction);
    if (runsAlone && (longCount || count >= LONG_RUN) && (fromZero || below.size() > 2)) {
      throw new InputException(
          counts
              + " in order, so it may be a header or a row; add `header=true` or `header=false`, or name the columns in words");
    }
    if (count > 1 && (fromZero || (runsAlone && below.size() >= MANY_ROWS))) {
      input.notice(counts + ", and is taken as a row; if it is the header, add `header=true`");
    }
    return false;
  }

  private static List<String> numbers(TextRecord row) {
    return row.cells().stream().filter(cell -> CellType.of(cell) == CellType.NUMBER).toList();
  }

  private static boolean countsFrom(int first, List<String> numbers) {
    return IntStream.range(0, numbers.size())
        .allMatch(j -> numbers.get(j).equals(String.valueOf(first + j)));
  }

  /** 1 if the numbers rise throughout, −1 if they fall, and else 0. */
  private static int direction(List<String> numbers) {
    Decimals decimals = new Decimals('.');
    double[] values =
        numbers.stream().mapToDouble(n -> decimals.parse(n.replace(',', '.'))).toArray();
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

  /** Whether most cells below are written with a decimal mark, as the line's are not. */
  private boolean fractionsBelow() {
    List<String> cells =
        below.stream().limit(MANY_ROWS).flatMap(row -> numbers(row).stream()).toList();
    return 2 * cells.stream().filter(cell -> cell.matches(".*[.,eE].*")).count() > cells.size();
  }
}
