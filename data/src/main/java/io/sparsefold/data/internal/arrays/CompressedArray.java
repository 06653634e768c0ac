package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import java.io.IOException;
import java.util.List;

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
  public Variable entry() {
    return new Variable(name, "sparse " + values.type().name(), List.of(height, width));
  }

  @Override
  public RowSet rows(boolean transpose) throws IOException {
    long lines = byRows ? height : width;
    long across = byRows ? width : height;
    if (across < 0 || starts.size() != (double) (lines + 1)) {
      throw damaged();
    }
    return new RowSet(
        byRows == transpose ? across : lines,
        (double) (byRows == transpose ? lines : across),
        true,
        null,
        sink -> {
          if (byRows == transpose) {
            sink.addScattered(
                across,
                to -> read(0, Math.toIntExact(lines), (i, j, value) -> to.visit(j, i, value)));
          }
          while (byRows != transpose && sink.count() < lines) {
            int count = (int) Math.min(LINES, lines - sink.count());
            sink.addScattered(count, to -> read(sink.count(), count, to));
          }
        });
  }

  /**
   * Visits the values of some lines, counted from the first, in pieces, so that no claim decides
   * what is allocated.
   */
  private void read(long first, int count, RowSink.Visitor visitor) throws IOException {
    double[] bounds = starts.values(first, count + 1);
    for (int i = 0; i < count; i++) {
      if (!(bounds[i] <= bounds[i + 1]) || (first == 0 && bounds[0] != 0)) {
        throw damaged();
      }
    }
    int line = 0;
    for (long at = (long) bounds[0]; at < (long) bounds[count]; ) {
      int piece = (int) Math.min(DenseArray.PIECE, (long) bounds[count] - at);
      double[] places = indices.values(at, piece);
      double[] found = values.values(at, piece);
      for (int k = 0; k < piece; k++, at++) {
        while (at >= (long) bounds[line + 1]) {
          line++;
        }
        visitor.visit(line, (long) places[k], found[k]);
      }
    }
  }

  private InputException damaged() {
    return new InputException("the parts of its sparse matrix do not agree, so it is damaged");
  }
}
