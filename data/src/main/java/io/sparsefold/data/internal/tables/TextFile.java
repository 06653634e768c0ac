package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;

/** A table as text: CSV, TSV or numbers between spaces, as programs and spreadsheets save them. */
public final class TextFile extends TableFile {
  /** In the order of preference. */
  private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',', ' ');

  private static final int SCORED_LINES = 12;

  /** Refuses a file that is no table of text. This is the format of last resort. */
  public TextFile(Input input) throws IOException {
    super(input);
    ForeignSyntax.refuse(input.textHead());
  }

  @Override
  protected Schema schema(ReadOptions options, boolean onlyLabels) throws IOException {
    char separator = separator(onlyLabels);
    IOSupplier<Stream<TableRecord>> lines = () -> DelimitedText.lines(input, separator, true);
    List<TableRecord> start = TableRecord.sample(lines.get());
    if (separator == ',' && !Boolean.FALSE.equals(options.header)) {
      requireUnambiguous(start);
    }
    return TableLayout.of(start, lines, separator == ';' ? ',' : '.', options, input);
  }

  /** The separator that leaves the most digits standing in numbers. */
  private char separator(boolean phrases) throws IOException {
    List<String> lines =
        TableRecord.column(TableRecord.sample(DelimitedText.lines(input, '\ufffe', false)), 0);
    char best = DelimitedText.NONE;
    Stream<String> rest = lines.stream().skip(Math.min(1, lines.size() / 2));
    if (rest.map(String::strip).allMatch(NumberList::isBracketed)) {
      return best;
    }
    long bestScore = -1;
    for (char separator : SEPARATORS) {
      List<TableRecord> start =
          String.join("", lines).indexOf(separator) < 0 ? List.of() : cut(separator);
      long score = score(start, separator);
      TableRecord last =
          start.isEmpty() ? new TableRecord(0, List.of()) : start.get(start.size() - 1);
      boolean words = score == 0 || (phrases && last.numbers().size() < last.width());
      if (score > bestScore && !(separator == ' ' && words)) {
        best = separator;
        bestScore = score;
      }
    }
    return best;
  }

  private List<TableRecord> cut(char separator) throws IOException {
    try {
      return TableRecord.sample(DelimitedText.lines(input, separator, true));
    } catch (InputException e) {
      // Quotes make no sense with the wrong separator. With the right one, reading will say so.
      return TableRecord.sample(DelimitedText.lines(input, separator, false));
    }
  }

  /** Judges the later lines, which are past any title. Negative if most of them are not cut. */
  private static long score(List<TableRecord> start, char separator) {
    List<TableRecord> later = start.subList(start.size() / 2, start.size());
    if (2 * later.stream().filter(row -> row.cells().size() > 1).count()
        < Math.max(1, later.size())) {
      return -1;
    }
    // Numbers without brackets count as one cell's list only under a header that is cut alike.
    List<String> first = start.get(0).cells();
    boolean named =
        separator != ' '
            && first.size() == later.get(0).cells().size()
            && first.stream().allMatch(cell -> cell.matches("|\\D\\S*"));
    // 100,200,300 is three numbers rather than one in groups.
    Predicate<String> number = it -> CellType.of(it) == CellType.NUMBER && !it.matches(".*,.*,.*");
    Predicate<String> list = named ? it -> NumberList.parse(it) != null : NumberList::isBracketed;
    Stream<String> cells = later.stream().limit(SCORED_LINES).flatMap(row -> row.cells().stream());
    return cells
        .filter(number.or(list))
        .flatMapToInt(String::chars)
        .filter(Character::isDigit)
        .count();
  }

  /** Refuses a word above pairs such as 1,5: it may name one column, or be the title of two. */
  private static void requireUnambiguous(List<TableRecord> start) {
    List<String> lines = start.stream().map(row -> String.join(",", row.cells())).toList();
    boolean pairs = lines.stream().skip(1).allMatch(line -> line.matches("-?\\d+(,\\d+)?"));
    if (start.size() > 1
        && pairs
        && start.get(0).cells().size() == 1
        && start.get(0).numbers().isEmpty()
        && !lines.get(0).startsWith("#")) {
      throw new InputException(
          "line %d, column 1: the comma may be a decimal mark or stand between two columns; use a decimal point, or add `header=false` if there are two"
              .formatted(start.get(1).line()));
    }
  }
}
