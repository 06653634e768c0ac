package io.sparsefold.core.internal;

import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import java.util.List;

/** Counts the rows of a pass that have gaps, and those that have nothing else. Not thread-safe. */
public final class GapCount {
  private final List<Integer> ignored;
  private long rows;
  private long incomplete;
  private long empty;
  private long firstEmpty;

  /** The ignored columns count neither as gaps nor as values. */
  public GapCount(List<Integer> ignored) {
    this.ignored = ignored;
  }

  /** Takes the next rows. */
  public void add(Matrix batch) {
    float[] row = new float[batch.columns()];
    for (int i : Gaps.incomplete(batch, ignored)) {
      incomplete++;
      batch.copyRow(i, row);
      ignored.forEach(column -> row[column] = Float.NaN);
      if (Gaps.observed(row) == 0 && empty++ == 0) {
        firstEmpty = rows + i + 1;
      }
    }
    rows += batch.rows();
  }

  /** The number of rows with gaps. */
  public long incomplete() {
    return incomplete;
  }

  /** Warns if any row had no value at all. */
  public void warnOfEmptyRows(Listener listener) {
    if (empty > 0) {
      listener.warning(
          "row %d%s no value at all: such a row gets an empty code, and is filled with the columns' means if the model subtracts them, or else with zeros"
              .formatted(firstEmpty, empty > 1 ? " and " + (empty - 1) + " more have" : " has"));
    }
  }
}
