package io.sparsefold.data.internal.tables;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.text.Normalizer;
import java.util.regex.Pattern;

/** What a cell looks like, before its column and decimal mark are known. */
enum CellType {
  EMPTY,
  /** A word that programs write for a value they do not have. */
  MISSING,
  NUMBER,
  TEXT;

  private static final Pattern GAP =
      Pattern.compile("(?i)|-?nan|#?n/a|na|<na>|null|none|\\?|#div/0!|#(value|num|ref)!");
  private static final Pattern INFINITE = Pattern.compile("(?i)[-+]?inf(inity)?");

  /** Digits in groups. It is refused later, but must not pass for text and be set aside. */
  private static final Pattern GROUPED =
      Pattern.compile("[-+]?\\d{1,3}([., '\u2019\u202f]\\d{3}){1,6}([.,]\\d+)?");

  /** Whether a cell stands for a missing value, as an infinite one does not. */
  static boolean isGap(String cell) {
    return GAP.matcher(cell).matches();
  }

  static CellType of(String cell) {
    if (cell.isEmpty()) {
      return EMPTY;
    }
    if (!Double.isNaN(number(cell.replace(',', '.'))) || GROUPED.matcher(cell).matches()) {
      return NUMBER;
    }
    return isGap(cell) || INFINITE.matcher(cell).matches() ? MISSING : TEXT;
  }

  /** The number that is all of a cell, or NaN. Typographic signs and digits are understood. */
  static double number(String cell) {
    char last = cell.isEmpty() ? ' ' : cell.charAt(cell.length() - 1);
    // Java's own syntax would also take 3d, 5f and Infinity.
    if (last != '.' && !Character.isDigit(last)) {
      return Double.NaN;
    }
    try {
      return JavaDoubleParser.parseDouble(cell);
    } catch (NumberFormatException e) {
      String plain = Normalizer.normalize(cell, Normalizer.Form.NFKC).replace('\u2212', '-');
      return plain.equals(cell) ? Double.NaN : number(plain);
    }
  }
}
