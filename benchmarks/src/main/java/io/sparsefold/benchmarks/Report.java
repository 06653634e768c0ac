package io.sparsefold.benchmarks;

import java.io.PrintStream;
import java.math.BigDecimal;
import java.math.MathContext;

/** Markdown tables, printed a row at a time as the figures come in. */
final class Report {
  private final PrintStream out;
  private boolean agreed = true;

  Report(PrintStream out) {
    this.out = out;
  }

  void table(String title, String... columns) {
    out.printf("%n### %s%n%n", title);
    row(columns);
    out.println("|---".repeat(columns.length) + "|");
  }

  void row(String... cells) {
    out.println("| " + String.join(" | ", cells) + " |");
  }

  /** Starts a table for {@link #compare} and {@link #skip}. */
  void comparisons(String title) {
    table(title, "Work", "Against", "Sparsefold", "The other", "Speed-up", "Answers");
  }

  void compare(String work, String against, double ours, double theirs, Check check) {
    row(work, against, time(ours), time(theirs), ratio(theirs / ours), verdict(check));
  }

  void skip(String work, String peer) {
    row(work, peer, "", "", "", "skipped: " + peer + " was not found; see `--python`");
  }

  /** A check as a cell. A failed one fails the run. */
  String verdict(Check check) {
    agreed &= check.holds();
    return (check.holds() ? "" : "**FAILED**: ") + check.measure();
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
