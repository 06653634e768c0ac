package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.RoundingCheck;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.SparseRows;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sparse matrix stored line by line, where the lines are its rows (CSR) or its columns (CSC).
 * Read along its lines, it streams; across them, it is held whole.
 *
 * @param starts where each line starts among the indices and values, and where the last ends
 */
record CompressedArray(
    String name,
    long height,
    long width,
    boolean byRows,
    DenseArray starts,
    DenseArray indices,
    DenseArray values)
    implements StoredArray {
  private static final int LINES = 1024;

  @Override
  public Entry entry() {
    return new Entry(name, "sparse " + values.type().name(), List.of(height, width));
  }

  @Override
  public RowSet rows(boolean transpose) throws IOException {
    long lines = byRows ? height : width;
    long across = byRows ? width : height;
    if (across < 0 || starts.size() != (double) (lines + 1)) {
      throw damaged();
    }
    if (byRows == transpose) {
      ScatteredArray.Values all =
          visitor -> {
            for (long first = 0; first < lines; first += LINES) {
              read(first, (int) Math.min(LINES, lines - first), visitor);
            }
          };
      return new ScatteredArray(name, values.type().name(), lines, across, all).rows(true);
    }
    int columns = RowSet.requireWidth((double) across);
    return new RowSet(
        lines,
        columns,
        RowSet.Storage.SPARSE,
        null,
        List.of(),
        () -> new LineCursor(lines, columns));
  }

  /** Visits the values of some lines, in pieces, so that no claim decides what is allocated. */
  private void read(long first, int count, ScatteredArray.Visitor visitor) throws IOException {
    double[] bounds = starts.values(first, count + 1);
    for (int i = 0; i < count; i++) {
      if (!(bounds[i] <= bounds[i + 1]) || (first == 0 && bounds[0] != 0)) {
        throw damaged();
      }
    }
    int line = 0;
    for (long at = (long) bounds[0]; at < (long) bounds[count]; ) {
      int piece = (int) Math.min(Cursor.VALUES, (long) bounds[count] - at);
      double[] places = indices.values(at, piece);
      double[] found = values.values(at, piece);
      for (int k = 0; k < piece; k++, at++) {
        while (at >= (long) bounds[line + 1]) {
          line++;
        }
        visitor.visit(first + line, (long) places[k], found[k]);
      }
    }
  }

  private InputException damaged() {
    return new InputException("the parts of its sparse matrix do not agree, so it is damaged");
  }

  private final class LineCursor implements Cursor {
    private final long lines;
    private final int columns;
    private final RoundingCheck rounding = new RoundingCheck();
    private long done;

    LineCursor(long lines, int columns) {
      this.lines = lines;
      this.columns = columns;
    }

    @Override
    public RoundingCheck rounding() {
      return rounding;
    }

    @Override
    public @Nullable Batch next() throws IOException {
      long first = done;
      int count = (int) Math.min(LINES, lines - first);
      if (count == 0) {
        return null;
      }
      SparseRows rows = new SparseRows(count, columns);
      read(
          first,
          count,
          (line, index, value) -> {
            rows.add(line - first, index, value);
            rounding.add(line, (int) index, value);
          });
      done += count;
      return Batch.of(rows.build());
    }
  }
}
