package io.sparsefold.data.internal.tables;

import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Input;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Notices a line of totals or means at the end of a table, by its label or by its values. It stays
 * a row, since nothing proves that it is none.
 */
final class TotalLine {
  /** The columns that are summed: enough to rule out chance, and too few to slow reading. */
  private static final int COLUMNS = 8;

  private static final int MIN_ROWS = 4;
  private static final int LAST_LINES = 8;
  private static final int MAX_LABEL_BYTES = 16;

  /** How closely a written total must match, as a share of the column's standard deviation. */
  private static final double TOLERANCE = 0.01;

  private static final Pattern LABEL =
      Pattern.compile(
          "(?i)((sub|grand)[ -]?)?(totals?|totale|totaal|sum|summe|gesamt|mean|average|avg|all):?");

  private final double[] sums = new double[COLUMNS];
  private final double[] squares = new double[COLUMNS];
  private final double[] last = new double[COLUMNS];
  private final int[] nonzeros = new int[COLUMNS];
  private final Matcher matcher = LABEL.matcher("");
  private long rows;
  private long lastLine;
  private long labelled;
  private long labelledLine;
  private String label = "";

  /**
   * Whether a cell may be such a label, by its length and first two letters. It spares decoding.
   */
  static boolean mayBeLabel(byte[] bytes, int from, int to) {
    if (to - from < 2 || to - from > MAX_LABEL_BYTES) {
      return false;
    }
    int second = bytes[from + 1] | 0x20;
    return switch (bytes[from] | 0x20) {
      case 't' -> second == 'o';
      case 's' -> second == 'u';
      case 'g' -> second == 'r' || second == 'e';
      case 'm' -> second == 'e';
      case 'a' -> second == 'v' || second == 'l';
      default -> false;
    };
  }

  /** Takes in a row, and the first text beside its values, if any. */
  void add(long line, double[] row, String text) {
    for (int j = 0; j < Math.min(COLUMNS, row.length); j++) {
      sums[j] += last[j];
      squares[j] += last[j] * last[j];
      nonzeros[j] += last[j] != 0 && nonzeros[j] < MIN_ROWS ? 1 : 0;
      last[j] = row[j];
    }
    rows++;
    lastLine = line;
    if (!text.isEmpty() && matcher.reset(text).matches()) {
      labelled++;
      labelledLine = line;
      label = text;
    }
  }

  /** Warns, after the last row, if one of the last looks like a summary. */
  void report(Input input) {
    String cure = ", and is used as a row; if it is no sample, remove it";
    // A word that many rows have is a class, though each group of rows may have its total.
    boolean rare = labelled <= 2 || label.toLowerCase(Locale.ROOT).contains("total");
    if (labelled > 0 && rare && 3 * labelled <= rows && lastLine - labelledLine < LAST_LINES) {
      input.warning(
          "line %d is labelled %s%s".formatted(labelledLine, MessageText.quote(label), cure));
    } else if (rows > MIN_ROWS && (lastIsSumOver(1) || lastIsSumOver(rows - 1))) {
      input.warning(
          "line %d, the last, holds the %s of the lines above%s"
              .formatted(lastLine, lastIsSumOver(1) ? "totals" : "means", cure));
    }
  }

  /** Whether the last row is the sum of the others over a divisor, in most columns that vary. */
  private boolean lastIsSumOver(long divisor) {
    double count = (double) (rows - 1);
    int varying = 0;
    int matching = 0;
    for (int j = 0; j < COLUMNS; j++) {
      double mean = sums[j] / count;
      double variance = squares[j] / count - mean * mean;
      if (nonzeros[j] >= MIN_ROWS && variance > 1e-12 * mean * mean && last[j] != 0) {
        double expected = sums[j] / (double) divisor;
        double rounding = divisor == 1 ? 1e-3 * Math.abs(expected) : 0;
        varying++;
        matching +=
            Math.abs(last[j] - expected) <= TOLERANCE * Math.sqrt(variance) + rounding ? 1 : 0;
      }
    }
    return matching >= (divisor == 1 ? 2 : 3) && 4 * matching >= 3 * varying;
  }
}
