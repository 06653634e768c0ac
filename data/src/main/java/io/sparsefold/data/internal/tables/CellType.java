package io.sparsefold.data.internal.tables;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What a cell of a text table looks like, before its column and decimal mark are known. */
enum CellType {
  EMPTY,
  /** A word that programs write for a value they do not have. */
  MISSING,
  NUMBER,
  TEXT;

  private static final Set<String> MISSING_WORDS =
      Set.of(
          "nan",
          "-nan",
          "na",
          "n/a",
          "#n/a",
          "<na>",
          "null",
          "none",
          "?",
          "inf",
          "+inf",
          "-inf",
          "infinity",
          "-infinity",
          "#div/0!",
          "#value!",
          "#num!",
          "#ref!");

  /** Digits in groups. It is refused later, but must not pass for text and be set aside. */
  private static final Pattern GROUPED =
      Pattern.compile("[-+]?\\d{1,3}([., '\u202f]\\d{3}){1,6}([.,]\\d+)?");

  /** Whether a cell stands for a missing value, as an infinite one does not. */
  static boolean isGap(String cell) {
    String word = cell.toLowerCase(Locale.ROOT);
    return word.isEmpty() || (MISSING_WORDS.contains(word) && !word.contains("inf"));
  }

  static CellType of(String cell) {
    if (cell.isEmpty()) {
      return EMPTY;
    }
    if (!Double.isNaN(new Decimals(cell.indexOf(',') < 0 ? '.' : ',').parse(cell))
        || GROUPED.matcher(cell).matches()) {
      return NUMBER;
    }
    return MISSING_WORDS.contains(cell.toLowerCase(Locale.ROOT)) ? MISSING : TEXT;
  }
}
