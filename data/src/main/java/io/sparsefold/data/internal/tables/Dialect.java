package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * How a text table is written, judged from its first lines.
 *
 * @param start those lines as records, without the blank ones
 */
record Dialect(Separator separator, List<TextRecord> start) {
  private static final int SAMPLE_LINES = 200;
  private static final int SAMPLE_BYTES = 1 << 17;
  private static final int MIN_LINES = 12;
  private static final Pattern COMMA = Pattern.compile("[-+\u2212]?\\d*,\\d+([eE][-+]?\\d+)?");
  private static final Pattern POINT = Pattern.compile("[-+\u2212]?\\d*\\.\\d+([eE][-+]?\\d+)?");
  private static final Pattern THOUSANDS = Pattern.compile("[-+\u2212]?[1-9]\\d{0,2}[.,]\\d{3}");

  /**
   * Takes the separator that leaves the most digits standing in numbers.
   *
   * @param phrases whether a line of words is one label, not several cells
   */
  static Dialect of(Input input, boolean phrases) throws IOException {
    Dialect uncut = new Dialect(Separator.NONE, sample(input, Separator.NONE));
    if (!uncut.start.isEmpty()
        && uncut.start.stream().skip(1).allMatch(row -> NumberList.isBracketed(row.cell(0)))
        && NumberList.isBracketed(uncut.start.get(uncut.start.size() - 1).cell(0))) {
      return uncut;
    }
    Dialect best = uncut;
    long bestScore = -1;
    for (Separator separator : Separator.values()) {
      if (separator == Separator.NONE || !uncut.has(separator)) {
        continue;
      }
      Dialect dialect = new Dialect(separator, sample(input, separator));
      long score = dialect.score();
      boolean words =
          separator == Separator.SPACE && (score == 0 || (phrases && dialect.endsInText()));
      if (score > bestScore && !words) {
        best = dialect;
        bestScore = score;
      }
    }
    return best;
  }

  /** The start of a table whose separator is known. */
  static Dialect of(Input input, Separator separator) throws IOException {
    return new Dialect(separator, sample(input, separator));
  }

  private boolean has(Separator other) {
    return start.stream().anyMatch(row -> row.cell(0).indexOf(other.symbol) >= 0);
  }

  private static List<TextRecord> sample(Input input, Separator separator) throws IOException {
    List<TextRecord> rows = new ArrayList<>();
    try (Lines lines = new Lines(input)) {
      long bytes = 0;
      while (wantsMore(rows.size(), bytes) && lines.next()) {
        TextRecord row;
        try {
          row = TextRecord.read(lines, separator);
        } catch (InputException e) {
          // Quotes make no sense with the wrong separator. With the right one, reading will say so.
          row = new TextRecord(lines.number(), List.of(lines.text()));
        }
        if (!row.isBlank()) {
          rows.add(row);
          bytes += lines.end() - lines.start();
        }
      }
    }
    return rows;
  }

  /** The longer the lines, the fewer are looked at; but always a header and a row. */
  private static boolean wantsMore(int lines, long bytes) {
    int budget = lines < MIN_LINES ? 16 * SAMPLE_BYTES : SAMPLE_BYTES;
    return lines < 2 || (lines < SAMPLE_LINES && bytes < budget);
  }

  /** Judges the later lines, which are past any title. Negative if most of them are not cut. */
  private long score() {
    List<TextRecord> later = start.subList(start.size() / 2, start.size());
    if (2 * later.stream().filter(row -> row.cells().size() > 1).count()
        < Math.max(1, later.size())) {
      return -1;
    }
    // Numbers without brackets count as one cell's list only under a header that is cut alike.
    List<String> first = start.get(0).cells();
    boolean named =
        separator != Separator.SPACE
            && first.size() == later.get(0).cells().size()
            && first.stream().allMatch(cell -> cell.matches("|\\D\\S*"));
    return later.stream()
        .limit(MIN_LINES)
        .flatMap(row -> row.cells().stream())
        .filter(
            cell ->
                (CellType.of(cell) == CellType.NUMBER && !hidesSeparator(cell))
                    || (named ? NumberList.length(cell) > 0 : NumberList.isBracketed(cell)))
        .mapToLong(cell -> cell.chars().filter(Character::isDigit).count())
        .sum();
  }

  /** 100,200,300 is three numbers rather than one in groups. */
  private static boolean hidesSeparator(String cell) {
    return cell.indexOf(',') != cell.lastIndexOf(',');
  }

  private boolean endsInText() {
    return start.get(start.size() - 1).cells().stream()
        .anyMatch(cell -> CellType.of(cell) == CellType.TEXT);
  }

  /** Refuses a word above pairs such as 1,5: it may name one column, or be the title of two. */
  void requireUnambiguous() {
    if (separator == Separator.COMMA
        && start.size() > 1
        && start.get(0).cells().size() == 1
        && CellType.of(start.get(0).cell(0)) == CellType.TEXT
        && !start.get(0).isComment(2, false)
        && start.stream()
            .skip(1)
            .allMatch(row -> String.join(",", row.cells()).matches("-?\\d+(,\\d+)?"))) {
      throw new InputException(
          ("line %d, column 1: the comma may be a decimal mark or stand between two columns;"
                  + " use a decimal point, or add `header=false` if there are two")
              .formatted(start.get(1).line()));
    }
  }

  /** The decimal mark of the given rows and columns. It is never guessed from the like of 1,234. */
  char decimalMark(List<TextRecord> body, int[] columns) {
    String ambiguous = null;
    boolean points = false;
    for (TextRecord row : body) {
      for (int column : columns) {
        String cell = row.cell(column);
        boolean comma = COMMA.matcher(cell).matches();
        if (!comma && !POINT.matcher(cell).matches()) {
          continue;
        }
        if (!THOUSANDS.matcher(cell).matches()) {
          return comma ? ',' : '.';
        }
        points |= !comma;
        if (comma && ambiguous == null) {
          ambiguous =
              "line %d, column %d: %s".formatted(row.line(), column + 1, MessageText.quote(cell));
        }
      }
    }
    if (ambiguous != null && (points || separator != Separator.SEMICOLON)) {
      throw new InputException(
          ambiguous
              + " may have a decimal comma or a thousands separator; save the numbers with a"
              + " decimal point and no grouping");
    }
    return separator == Separator.SEMICOLON && !points ? ',' : '.';
  }
}
