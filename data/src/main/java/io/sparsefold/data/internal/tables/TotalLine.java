package io.sparsefold.data.internal.tables;

import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Notices a line of totals or means at the end of a table, by its label or by its values. */
final class TotalLine {
  /** The columns that are summed: enough to rule out chance, and too few to slow reading. */
  private static final int COLUMNS = 8;

  private static final int MIN_ROWS = 4;
  private static final int LAST_ROWS = 8;

  /** How closely a written total must match, as a share of the column's standard deviation. */
  private static final double TOLERANCE = 0.01;

  /** The first group is for the words that are no likely name of a sample or a class. */
  private static final Pattern LABEL =
      Pattern.compile(
          "(?iu)(?:(?:sub|grand)[ -]?)?(?:(total[se]?|totaal|gesamt|summe)|sum|mean|average|avg|all):?");

  private final int labelColumn;
  private final Matcher label = LABEL.matcher("");
  private final double[] sums = new double[COLUMNS];
  private final double[] squares = new double[COLUMNS];
  private final int[] nonzeros = new int[COLUMNS];
  private long rows;
  private long labelled;
  private long suspectUntil;
  private String suspect = "";

  TotalLine(List<Column> columns) {
    labelColumn =
        columns.stream().filter(Column::isText).mapToInt(Column::index).findFirst().orElse(0);
  }

  /** Takes in a row. */
  void add(TableRecord record, double[] row) {
    if (label.reset(record.cell(labelColumn)).matches()
        && (label.group(1) != null || isSumOver(1, row) || isSumOver(rows, row))) {
      labelled++;
      suspectUntil = rows + LAST_ROWS;
      suspect =
          "line %d is labelled %s; if it is no sample, remove it, and otherwise rename it"
              .formatted(record.line(), MessageText.quote(label.group()));
    } else if (isSumOver(1, row) && suspectUntil <= rows) {
      suspectUntil = rows + 1;
      suspect =
          "line %d, the last, holds the totals of the lines above; if it is no sample, remove it, and otherwise move it up"
              .formatted(record.line());
    }
    for (int j = 0; j < Math.min(COLUMNS, row.length); j++) {
      double value = Double.isNaN(row[j]) ? 0 : row[j];
      sums[j] += value;
      squares[j] += value * value;
      nonzeros[j] += value != 0 && nonzeros[j] < MIN_ROWS ? 1 : 0;
    }
    rows++;
  }

  /** What to tell the user after the last row. A label that many rows have is a class. */
  Optional<String> doubt() {
    return Optional.of(suspect)
        .filter(it -> rows > 0 && rows <= suspectUntil && 3 * labelled <= rows);
  }

  /** Whether a row is the sum of those above over a divisor, in most columns that vary. */
  private boolean isSumOver(long divisor, double[] row) {
    int varying = 0;
    int matching = 0;
    for (int j = 0; j < Math.min(COLUMNS, row.length); j++) {
      double mean = sums[j] / (double) rows;
      double variance = squares[j] / (double) rows - mean * mean;
      if (nonzeros[j] >= MIN_ROWS && variance > 1e-12 * mean * mean && Math.abs(row[j]) > 0) {
        double expected = sums[j] / (double) divisor;
        varying++;
        double tolerance = TOLERANCE * Math.sqrt(variance) + 1e-3 * Math.abs(expected);
        matching += Math.abs(row[j] - expected) <= tolerance ? 1 : 0;
      }
    }
    return matching >= 2 && 4 * matching >= 3 * varying;
  }
}
