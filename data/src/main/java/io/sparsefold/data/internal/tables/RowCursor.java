package io.sparsefold.data.internal.tables;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.RoundingCheck;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One pass over a format that is parsed row by row. It rounds the rows and batches them. */
abstract class RowCursor implements Cursor {
  private final RoundingCheck rounding = new RoundingCheck();
  private final double[] values;
  private final boolean hasIds;
  private long count;
  private boolean ended;

  RowCursor(int width, boolean hasIds) {
    this.values = new double[width];
    this.hasIds = hasIds;
  }

  /** Reads the next row into an array that is reused, and says whether there was one. */
  abstract boolean read(double[] row) throws IOException;

  /** The id of the row that was last read. */
  abstract String id();

  /** Reports what only the whole pass shows. */
  void finish(long rows) {}

  @Override
  public final @Nullable Batch next() throws IOException {
    List<float[]> rows = new ArrayList<>();
    List<String> ids = new ArrayList<>();
    while (!ended && rows.size() < Cursor.rowsFor(values.length)) {
      if (read(values)) {
        rows.add(rounded());
        if (hasIds) {
          ids.add(id());
        }
      } else {
        ended = true;
        finish(count);
      }
    }
    return rows.isEmpty()
        ? null
        : new Batch(DenseMatrix.of(rows.toArray(float[][]::new), values.length), ids);
  }

  private float[] rounded() {
    float[] row = new float[values.length];
    for (int j = 0; j < row.length; j++) {
      row[j] = (float) values[j];
    }
    if (rounding.samples(count)) {
      for (int j = 0; j < row.length; j++) {
        rounding.add(count, j, values[j]);
      }
    }
    count++;
    return row;
  }

  @Override
  public final RoundingCheck rounding() {
    return rounding;
  }
}
