package io.sparsefold.benchmarks;

import java.math.BigDecimal;
import java.math.MathContext;

/** Markdown tables, printed a row at a time as the figures come in. */
final class Report {

  private boolean agreed = true;

  void table(String title, String... columns) {
    System.out.printf("%n### %s%n%n", title);
    row(columns);
    System.out.println("|---".repeat(columns.length) + "|");
  }

  void row(String... cells) {
    System.out.println("| " + String.join(" | ", cells) + " |");
  }

  /** Starts a table for {@link #compare} and {@link #skip}. */
  void comparisons(String title) {
    table(title, "Work", "Against", "Sparsefold", "The other", "Speed-up", "Answers");
  }

  /** A failed check fails the run. */
  void compare(String work, String against, double ours, double theirs, Check check) {
    agreed &= check.holds();
    String verdict = (check.holds() ? "" : "**FAILED**: ") + check.measure();
    row(work, against, time(ours), time(theirs), ratio(theirs / ours), verdict);
  }

  void skip(String work, String peer) {
    row(work, peer, "", "", "", "skipped: " + peer + " was not found; see `--python`");
  }

  boolean agreed() {
    return agreed;
  }

  static String time(double seconds) {
    return seconds < 1e-3
        ? figure(1e6 * seconds) + " µs"
        : seconds < 1 ? figure(1e3 * seconds) + " ms" : figure(seconds) + " s";
  }

  static String ratio(double ratio) {
    return figure(ratio) + "×";
  }

  /** Three significant digits. */
  static String figure(double value) {
    return BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }
}
