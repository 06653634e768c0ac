package io.sparsefold.data.internal.tables;

import io.sparsefold.data.internal.read.Input;

/** Counts the blank lines and comments among a table's rows, and reports them after a pass. */
final class SkippedLines {
  private long count;
  private long firstLine;

  /** Blank lines after the last row are not reported. */
  private long reported;

  private long firstEmptyRow;
  private boolean emptyAmongRows;
  private long firstCommentLikeRow;

  /** Counts a blank line, which may be a row whose values are all missing. */
  void blank(long line, boolean mayBeRow) {
    firstLine = count++ == 0 ? line : firstLine;
    firstEmptyRow = mayBeRow && firstEmptyRow == 0 ? line : firstEmptyRow;
  }

  /** Counts a comment, which may be a row whose id starts like one. */
  void comment(long line, boolean mayBeRow) {
    blank(line, false);
    reported = count;
    firstCommentLikeRow = mayBeRow && firstCommentLikeRow == 0 ? line : firstCommentLikeRow;
  }

  /** Notes that a row came after all lines counted so far. */
  void rowFollows() {
    reported = count;
    emptyAmongRows = firstEmptyRow > 0;
  }

  void report(Input input) {
    if (emptyAmongRows) {
      input.warning(
          "line %d has only empty cells; such lines are no rows, so if values are missing there, fill them in or use `missing=mask`"
              .formatted(firstEmptyRow));
    }
    if (firstCommentLikeRow > 0) {
      input.warning(
          "line %d is skipped as a comment, though it has a row's cells; if it is a row, remove its #"
              .formatted(firstCommentLikeRow));
    }
    if (reported > 0) {
      input.notice(
          "skipped %d blank or comment line%s, first at line %d"
              .formatted(reported, reported > 1 ? "s" : "", firstLine));
    }
  }
}
