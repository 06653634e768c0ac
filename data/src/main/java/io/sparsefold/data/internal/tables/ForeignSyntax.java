package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Refuses text that has a structure other than a table's, and would lose values if read as one. */
final class ForeignSyntax {
  private static final int SAMPLE_ROWS = 16;
  private static final String CURE = "; save the rows as CSV, JSON Lines or npy";
  private static final Pattern XML =
      Pattern.compile("(?is)\\W{0,3}<(\\?xml|!doctype|\\w+[^<]*>.*(</\\w+>|/>))");
  private static final Pattern ARFF = Pattern.compile("(?im)^\\s*@(relation|attribute)\\s");
  private static final Pattern KEY_OR_ITEM =
      Pattern.compile("---|-|- .*|[\\w\"'. -]+(:| =)( +([^\\s,;|]+|[\\[{].*))?");

  /** The two ends of a bracketed list that a separator has cut apart. */
  private static final Pattern OPENING = Pattern.compile("[\\[({][^\\[({\\])}]*\\d\\.?[,;]?$");

  private static final Pattern CLOSING = Pattern.compile("^[^\\[({]*\\d\\.?\\s*[\\])}]");

  /** A number that keeps a separator other than the one by which its line was cut. */
  private static final Pattern PUNCTUATED = Pattern.compile("^-?\\d+\\.\\d+([eE][-+]?\\d+)?[,;]$");

  /** NumPy and pandas print dots for what they leave out of a long array. */
  private static final Pattern ELISION = Pattern.compile("\\d\\.?,?\\s+\\.\\.\\.,?\\s+-?\\d");

  private ForeignSyntax() {}

  /** Judges the start of a file. */
  static void refuse(String head) {
    if (head.matches("(?s)\0?([^\0]\0){4}.*")) {
      throw new InputException(
          "it is UTF-16 without a byte-order mark; add `encoding=UTF-16%s`"
              .formatted(head.startsWith("\0") ? "BE" : "LE"));
    }
    List<String> lines =
        head.lines().map(String::strip).filter(l -> !l.isEmpty() && !l.startsWith("#")).toList();
    List<String> later = lines.subList(lines.size() / 2, lines.size());
    long keyed = later.stream().filter(KEY_OR_ITEM.asMatchPredicate()).count();
    boolean yaml =
        10 * keyed > 8L * later.size()
            && later.stream().anyMatch(it -> it.matches(".*[-:=] .*\\d.*"));
    String syntax =
        XML.matcher(head).lookingAt() ? "XML or HTML" : ARFF.matcher(head).find() ? "ARFF" : "";
    if (yaml || !syntax.isEmpty()) {
      throw new InputException(
          "it is "
              + (syntax.isEmpty() ? "YAML or the like" : syntax)
              + ", which is not read"
              + CURE);
    }
  }

  /** Judges the first rows, as they were cut into cells. */
  static void refuse(List<TableRecord> rows) {
    List<TableRecord> body = rows.subList(0, Math.min(SAMPLE_ROWS, rows.size()));
    List<TableRecord> opened = having(body, OPENING);
    // Prose may leave a bracket open too, but it does not end a cell with a bare number in it.
    Predicate<String> cut = OPENING.asPredicate().and(cell -> !cell.matches(".*\\p{L} \\d+$"));
    boolean usual = 2 * opened.size() > body.size() || opened.contains(body.get(0));
    List<TableRecord> punctuated = having(body, PUNCTUATED);
    List<TableRecord> elided =
        body.stream().filter(row -> ELISION.matcher(String.join(" ", row.cells())).find()).toList();
    if (usual
        && (opened.size() == 1 || !having(rows, CLOSING).isEmpty())
        && opened.get(0).cells().stream().anyMatch(cut)) {
      throw noRow(opened, "numbers in brackets, as a program prints them");
    } else if (2 * punctuated.size() > body.size()) {
      throw noRow(punctuated, "numbers between separators of several kinds");
    } else if (2 * elided.size() > body.size()) {
      throw noRow(elided, "\"...\" in place of values that were left out in printing");
    }
  }

  private static InputException noRow(List<TableRecord> lines, String has) {
    return new InputException(
        "line %d has %s, and is no row of a table%s".formatted(lines.get(0).line(), has, CURE));
  }

  private static List<TableRecord> having(List<TableRecord> rows, Pattern pattern) {
    return rows.stream().filter(it -> it.cells().stream().anyMatch(pattern.asPredicate())).toList();
  }
}
