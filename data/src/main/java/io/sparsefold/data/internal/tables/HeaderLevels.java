package io.sparsefold.data.internal.tables;

import io.sparsefold.data.internal.read.Input;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The lines of a header that has several, as pandas writes for multi-level columns and as
 * spreadsheets have under merged cells.
 *
 * @param from the place of the first among the records
 * @param to the place after the last
 * @param names for each column, its levels joined by spaces
 */
record HeaderLevels(int from, int to, List<String> names) {
  static final int MAX_LEVELS = 6;

  /** Fewer rows cannot show that a pattern is a header's alone. */
  private static final int MIN_ROWS = 5;

  /**
   * Extends a header line up and down.
   *
   * @param numeric the columns that hold numbers
   */
  static HeaderLevels around(List<TextRecord> rows, int header, int[] numeric, Input input) {
    int from = header;
    while (from > 0 && isGroupLine(rows.get(from - 1), rows.get(from))) {
      from--;
    }
    int to = header + 1;
    while (to - from < MAX_LEVELS
        && to + 1 < rows.size()
        && numeric.length > 0
        && isLevel(rows, from, to, numeric, input)) {
      to++;
    }
    if (to - from == 1) {
      return new HeaderLevels(from, to, rows.get(header).cells());
    }
    // A line that names the columns by itself needs no other.
    List<String> names = joined(rows.subList(to - 1, to));
    TextRecord top = rows.get(from);
    TextRecord bottom = rows.get(to - 1);
    if (repeats(names)
        || IntStream.of(numeric)
            .anyMatch(j -> bottom.cell(j).isEmpty() && !top.cell(j).isEmpty())) {
      names = joined(rows.subList(from, to));
    }
    // Above an index stand the names of the levels, or nothing.
    List<TextRecord> below = rows.subList(to, rows.size());
    int indexWidth = indexWidth(below.get(0), bottom, below.subList(1, below.size()));
    boolean levelNames =
        !bottom.cell(0).isEmpty()
            && !top.cell(0).equals(top.cell(1))
            && (bottom.cell(1).isEmpty()
                || NumericHeader.countsFrom(0, TextRecord.column(below, 0)));
    for (int j = 0; j < Math.max(indexWidth, levelNames ? 1 : 0); j++) {
      names.set(j, "");
    }
    return new HeaderLevels(from, indexWidth > 0 ? to + 1 : to, names);
  }

  /** Whether a line names groups of the columns that the line below it names. */
  private static boolean isGroupLine(TextRecord line, TextRecord below) {
    List<String> filled = line.cells().stream().filter(cell -> !cell.isEmpty()).toList();
    return line.cells().size() == below.cells().size()
        && filled.size() > 1
        && !line.cell(0).startsWith("#")
        && (repeats(filled) || repeats(below.cells()));
  }

  private static boolean isLevel(
      List<TextRecord> rows, int from, int next, int[] numeric, Input input) {
    TextRecord line = rows.get(next);
    List<TextRecord> below = rows.subList(next + 1, rows.size());
    List<String> cells = IntStream.of(numeric).mapToObj(line::cell).toList();
    if (2 * Collections.frequency(cells, "") > cells.size()) {
      return false;
    }
    TextRecord above = rows.get(next - 1);
    long unnamed = IntStream.of(numeric).filter(j -> j > 1 && above.cell(j).isEmpty()).count();
    boolean grouped =
        repeats(joined(rows.subList(from, next))) || (unnamed > 1 && 3 * unnamed > numeric.length);
    boolean aboveIndex =
        line.cell(0).isEmpty()
            && (grouped || above.cell(0).isEmpty())
            && (grouped ? NumericHeader.hasIndex(below) : !below.get(0).cell(0).isEmpty())
            && NumericHeader.isIndex(below);
    boolean resolves = grouped && !repeats(joined(rows.subList(from, next + 1)));
    long words = cells.stream().filter(cell -> CellType.of(cell) == CellType.TEXT).count();
    if (grouped && (aboveIndex || 2 * words > cells.size())) {
      return true;
    }
    boolean cycles = cycles(line, below);
    boolean likely =
        (aboveIndex && words == 0)
            || (resolves && (cycles || NumericHeader.isWholeAboveFractions(line, below)));
    if (likely) {
      input.warning(
          "line %d is taken as a further level of the header; if it is a row, give each column a name of its own"
              .formatted(line.line()));
    } else if (resolves && words == 0) {
      input.warning(
          "the header repeats its names, and line %d is taken as a row; if it is a further level of the header, join the two"
              .formatted(line.line()));
    }
    return likely;
  }

  /** Whether a line names groups, in each of which the next line has the same few numbers. */
  static boolean isUpperLevel(TextRecord line, List<TextRecord> below) {
    if (below.size() < MIN_ROWS || !cycles(below.get(0), below.subList(1, below.size()))) {
      return false;
    }
    TextRecord next = below.get(0);
    return line.cells().size() == next.cells().size()
        && (repeats(line.cells()) || line.cells().contains(""))
        && !repeats(joined(List.of(line, next)))
        && NumericHeader.hasFractions(below.subList(1, below.size()));
  }

  /** Whether a line's numbers repeat in a pattern that no row below has. */
  private static boolean cycles(TextRecord line, List<TextRecord> below) {
    List<String> numbers = NumericHeader.numbers(line);
    long distinct = numbers.stream().distinct().count();
    return distinct > 1
        && 2 * distinct <= numbers.size()
        && below.stream().noneMatch(row -> repeatsAlike(numbers, NumericHeader.numbers(row)));
  }

  private static boolean repeatsAlike(List<String> one, List<String> other) {
    return one.size() == other.size()
        && IntStream.range(0, one.size())
            .allMatch(j -> other.get(one.indexOf(one.get(j))).equals(other.get(j)));
  }

  /** The number of names in the line by which pandas names the index; 0 for any other line. */
  private static int indexWidth(TextRecord line, TextRecord lastLevel, List<TextRecord> below) {
    boolean named =
        !below.isEmpty()
            && line.width() < lastLevel.width() - 1
            && line.cells().size() == lastLevel.cells().size()
            && line.cells().stream().noneMatch(cell -> CellType.of(cell) == CellType.NUMBER);
    return named ? line.width() : 0;
  }

  /** A merged cell of an upper level stands for the empty ones to its right. */
  private static List<String> joined(List<TextRecord> levels) {
    int width = levels.stream().mapToInt(level -> level.cells().size()).max().orElse(0);
    List<String> names = new ArrayList<>(Collections.nCopies(width, ""));
    for (TextRecord level : levels) {
      boolean merges = level.line() < levels.get(levels.size() - 1).line();
      String name = "";
      for (int j = 0; j < width; j++) {
        boolean covered = merges && j > 0 && !levels.get(levels.size() - 1).cell(j).isEmpty();
        name = level.cell(j).isEmpty() && covered ? name : level.cell(j);
        names.set(j, (names.get(j) + " " + name).strip());
      }
    }
    return names;
  }

  private static boolean repeats(List<String> names) {
    List<String> filled = names.stream().filter(name -> !name.isEmpty()).toList();
    return filled.stream().distinct().count() < filled.size();
  }
}
