package io.sparsefold.data.internal.tables;

import static io.sparsefold.data.internal.tables.TableRecord.column;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.ReadOptions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The lines that name a table's columns. The rule is that a header is unlike the rows below it.
 * Words above numbers prove that. A line of numbers that is unlike them must be marked as pandas
 * marks it, or be a model's names; otherwise the user is asked.
 *
 * @param from the place of the first line among the records
 * @param to the place after the last, or 0 if there is no header
 * @param names for each column, its levels joined by spaces
 */
record TableHeader(int from, int to, List<String> names) {
  private static final int MAX_LEVELS = 6;

  /** Fewer rows cannot show that a pattern is a header's alone. */
  private static final int MIN_ROWS = 5;

  /** So many numbers in equal steps, or twice as many in order, are unlikely by chance. */
  private static final int RUN = 4;

  /** Finds it. A header that is declared present or absent is not looked for. */
  static TableHeader of(List<TableRecord> rows, TableLayout layout, ReadOptions options) {
    int width = layout.width();
    IntPredicate wide = i -> rows.get(i).width() >= Math.max(width - 1, width / 2 + 1);
    int full = IntStream.range(0, rows.size()).filter(wide).findFirst().orElse(0);
    int line;
    if (options.header != null) {
      line = options.header ? full : -1;
    } else if (layout.numeric().isEmpty()) {
      line = namesText(rows, full, width) ? full : -1;
    } else {
      line = aboveValues(rows, layout, options.wanted);
    }
    return line < 0 ? new TableHeader(0, 0, List.of()) : withLevels(rows, line, layout);
  }

  /** Whether a line is the header of a table without numbers: of lists, or of labels. */
  private static boolean namesText(List<TableRecord> rows, int line, int width) {
    List<String> first = column(rows, 0);
    boolean lists = NumberList.length(rows.get(rows.size() - 1).cells()) > 0;
    boolean alone = Collections.frequency(first, rows.get(line).cell(0)) <= 1;
    return NumberList.length(rows.get(line).cells()) == 0
        && (lists || (alone && (width > 1 || rows.size() == 1 || repeats(first))));
  }

  /** The line above the values with the most distinct names, or else their first; or −1. */
  private static int aboveValues(List<TableRecord> rows, TableLayout layout, List<String> wanted) {
    int width = layout.width();
    int best = -1;
    long bestScore = 0;
    for (int i = 0; i < rows.size(); i++) {
      TableRecord row = rows.get(i);
      if (layout.isValues(row)) {
        boolean known = !wanted.isEmpty() && new HashSet<>(row.cells()).containsAll(wanted);
        return best < 0 && (known || namesInNumbers(row, rows.subList(i + 1, rows.size()), layout))
            ? i
            : best;
      }
      int size = row.width() - (row.cell(0).equals("#") ? 1 : 0);
      boolean fits =
          size >= Collections.max(layout.numeric())
              && (size > 1 || width == 1)
              && (width <= 2 || 2 * row.filled().size() > layout.numeric().size());
      long score = size > width ? 1 : 1 + row.filled().stream().distinct().count();
      if (fits
          && !(size > width && row.cell(0).startsWith("#"))
          && (score > bestScore || width == 1)) {
        best = i;
        bestScore = score;
      }
    }
    return best;
  }

  /** Whether a first line of numbers is a header. If the table does not tell, the user is asked. */
  private static boolean namesInNumbers(
      TableRecord line, List<TableRecord> below, TableLayout layout) {
    List<String> numbers = line.numbers();
    boolean fromZero = numbers.size() > 2 && counts(0, numbers);
    boolean counting = fromZero || (numbers.size() > RUN && counts(1, numbers));
    boolean ordered = isScale(line, below);
    boolean unlike =
        isWholeAboveFractions(line, below)
            || IntStream.range(0, line.width())
                .anyMatch(j -> namesWords(line.cell(j), column(below, j)));
    boolean corner = line.cell(0).isEmpty() && isIndex(below);
    if ((corner && (counting || ordered || unlike || counts(0, column(below, 0))))
        || (counting && (unlike || layout.count(line, CellType.TEXT) > 0))) {
      return true;
    }
    if (!numbers.isEmpty()
        && (((corner || unlike) && below.size() >= MIN_ROWS)
            || (ordered && (fromZero || below.size() > 2)))) {
      throw new InputException(
          "line %d, with %s, is unlike the lines below, so it may be a header or a row; add `header=true` or `header=false`"
              .formatted(line.line(), MessageText.list(line.filled())));
    }
    return false;
  }

  /** Whether a line's numbers are in order, and those below hardly ever. */
  static boolean isScale(TableRecord line, List<TableRecord> below) {
    return isOrdered(line)
        && 10 * below.stream().filter(TableHeader::isOrdered).count() < below.size();
  }

  /** Whether a line's numbers are years, go in equal steps, or rise or fall for long. */
  private static boolean isOrdered(TableRecord line) {
    List<Double> values =
        line.numbers().stream().map(it -> CellType.number(it.replace(',', '.'))).toList();
    DoubleSummaryStatistics steps = new DoubleSummaryStatistics();
    IntStream.range(1, values.size()).forEach(j -> steps.accept(values.get(j) - values.get(j - 1)));
    boolean equal = steps.getMax() - steps.getMin() <= 1e-6 * Math.abs(steps.getMax());
    boolean years = equal && steps.getMax() == 1 && values.get(0) > 1000;
    return years
        || ((steps.getMin() > 0 || steps.getMax() < 0) && values.size() >= (equal ? RUN : 2 * RUN));
  }

  /** Whether a line has only whole numbers, few of them 0, above several columns of fractions. */
  private static boolean isWholeAboveFractions(TableRecord line, List<TableRecord> below) {
    List<String> numbers = line.numbers();
    Predicate<String> whole = Pattern.compile("\\d+").asMatchPredicate();
    Predicate<String> fraction = Pattern.compile("\\d[.,]\\d").asPredicate();
    IntPredicate above =
        j ->
            whole.test(line.cell(j))
                && 10 * column(below, j).stream().filter(fraction).count() > 8L * below.size();
    return numbers.stream().allMatch(whole)
        && 2 * Collections.frequency(numbers, "0") <= numbers.size()
        && numbers.stream().distinct().count() > 1
        && IntStream.range(0, line.width()).filter(above).count() > 1;
  }

  /** Whether a word stands above a few classes that it is not among, or above ids with digits. */
  private static boolean namesWords(String word, List<String> below) {
    Predicate<String> digits = Pattern.compile("\\d").asPredicate();
    return CellType.of(word) == CellType.TEXT
        && below.size() > 1
        && CellType.of(below.get(0)) == CellType.TEXT
        && !below.contains(word)
        && (below.stream().distinct().count() <= Math.max(1, below.size() / 10)
            || (!digits.test(word) && below.stream().allMatch(digits)));
  }

  /** Whether the first column could be an index: words or whole numbers, that differ or count. */
  private static boolean isIndex(List<TableRecord> rows) {
    List<String> cells = column(rows, 0);
    return !cells.isEmpty()
        && rows.size() - cells.size() < MAX_LEVELS
        && (!repeats(cells) || cells.get(0).equals("0"))
        && cells.stream()
            .allMatch(cell -> CellType.of(cell) != CellType.NUMBER || cell.matches("\\d+"));
  }

  private static boolean counts(int first, List<String> cells) {
    return IntStream.range(0, cells.size())
        .allMatch(j -> cells.get(j).equals(String.valueOf(first + j)));
  }

  /**
   * Extends a header up and down, as pandas writes multi-level columns and as spreadsheets have
   * names under merged cells.
   */
  private static TableHeader withLevels(List<TableRecord> rows, int line, TableLayout layout) {
    int from = line;
    while (from > 0 && namesGroups(rows.get(from - 1), rows.get(from))) {
      from--;
    }
    int to = line + 1;
    while (to - from < MAX_LEVELS && to + 1 < rows.size() && isLevel(rows, from, to, layout)) {
      to++;
    }
    TableRecord top = rows.get(from);
    TableRecord bottom = rows.get(to - 1);
    if (to - from == 1) {
      return new TableHeader(from, to, bottom.cells());
    }
    // A line that names the columns by itself needs no other.
    boolean enough =
        !repeats(bottom.filled())
            && layout.numeric().stream()
                .noneMatch(j -> bottom.cell(j).isEmpty() && !top.cell(j).isEmpty());
    List<String> names = joined(rows.subList(enough ? to - 1 : from, to));
    // Above an index stand the names of the levels, or nothing; its own names have their own line.
    List<TableRecord> below = rows.subList(to, rows.size());
    TableRecord next = below.size() > 1 ? below.get(0) : bottom;
    int index = next.width() < bottom.width() - 1 && next.numbers().isEmpty() ? next.width() : 0;
    boolean levelNames =
        !bottom.cell(0).isEmpty()
            && !top.cell(0).equals(top.cell(1))
            && (bottom.cell(1).isEmpty() || counts(0, column(below, 0)));
    Collections.fill(names.subList(0, Math.max(index, levelNames ? 1 : 0)), "");
    return new TableHeader(from, index > 0 ? to + 1 : to, names);
  }

  /** Whether a line names groups of the columns that the line below it names. */
  private static boolean namesGroups(TableRecord line, TableRecord below) {
    return line.cells().size() == below.cells().size()
        && line.filled().size() > 1
        && !line.cell(0).startsWith("#")
        && (repeats(line.filled()) || repeats(below.filled()));
  }

  /**
   * Whether a line is a further level: it stands above an index, or tells groups' columns apart.
   */
  private static boolean isLevel(List<TableRecord> rows, int from, int next, TableLayout layout) {
    TableRecord line = rows.get(next);
    TableRecord above = rows.get(next - 1);
    List<TableRecord> below = rows.subList(next + 1, rows.size());
    int numeric = layout.numeric().size();
    long merged = layout.count(above, CellType.EMPTY) - (above.cell(0).isEmpty() ? 1 : 0);
    boolean grouped =
        repeats(joined(rows.subList(from, next))) || (merged > 1 && 3 * merged > numeric);
    boolean corner =
        line.cell(0).isEmpty() && (grouped || above.cell(0).isEmpty()) && isIndex(below);
    boolean unlike =
        isWholeAboveFractions(line, below)
            || (cycles(line) && below.stream().noneMatch(TableHeader::cycles));
    boolean words = 2 * layout.count(line, CellType.TEXT) > numeric;
    boolean tells =
        grouped && (words || (unlike && !repeats(joined(rows.subList(from, next + 1)))));
    return numeric > 0 && 2 * layout.count(line, CellType.EMPTY) <= numeric && (corner || tells);
  }

  private static boolean cycles(TableRecord line) {
    long distinct = line.numbers().stream().distinct().count();
    return distinct > 1 && 2 * distinct <= line.numbers().size();
  }

  /** A merged cell of an upper level stands for the empty ones to its right. */
  private static List<String> joined(List<TableRecord> levels) {
    TableRecord bottom = levels.get(levels.size() - 1);
    List<String> names = new ArrayList<>(Collections.nCopies(bottom.cells().size(), ""));
    for (TableRecord level : levels) {
      String name = "";
      for (int j = 0; j < names.size(); j++) {
        name = level.cell(j).isEmpty() && !bottom.cell(j).isEmpty() ? name : level.cell(j);
        names.set(j, (names.get(j) + " " + name).strip());
      }
    }
    return names;
  }

  private static boolean repeats(List<String> names) {
    List<String> filled = names.stream().filter(name -> !name.isEmpty()).toList();
    return new HashSet<>(filled).size() < filled.size();
  }
}
