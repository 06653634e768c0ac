package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.StoredVector;
import java.io.IOException;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.io.function.IOConsumer;

/**
 * A sparse matrix. Read along its lines, which are its rows or its columns, it streams if they are
 * stored so. Otherwise it is held whole.
 */
record SparseArray(Variable entry, boolean byRows, IOConsumer<RowSink> lines)
    implements StoredArray {
  /** One whose values come in no useful order. */
  static SparseArray scattered(Variable entry, IOConsumer<RowSink.Visitor> values) {
    return new SparseArray(entry, true, sink -> sink.addScattered(entry.shape().get(0), values));
  }

  /** CSR or CSC, from its values, their indices, and where each line starts among those. */
  static SparseArray compressed(Variable entry, boolean byRows, List<StoredArray> parts) {
    return new SparseArray(entry, byRows, sink -> readLines(parts, sink));
  }

  private static void readLines(List<StoredArray> parts, RowSink sink) throws IOException {
    IntFunction<double[]> values = parts.get(0).values();
    IntFunction<double[]> indices = parts.get(1).values();
    IntFunction<double[]> starts = parts.get(2).values();
    double first = starts.apply(1)[0];
    for (double at = first; (double) sink.count() + 1 < parts.get(2).size(); ) {
      double count = starts.apply(1)[0] - at;
      if (!(count >= 0 && count <= Limits.WIDTH) || first != 0) {
        throw new IOException("the parts of its sparse matrix do not agree");
      }
      sink.add(new StoredVector(0, indices.apply((int) count), values.apply((int) count)));
      at += count;
    }
  }

  @Override
  public RowSet rows(boolean transpose) throws IOException {
    List<Long> shape = byRows ? entry.shape() : DenseArray.reversed(entry.shape());
    RowSet stored = new RowSet(shape.get(0), (double) shape.get(1), true, null, lines);
    return byRows == transpose ? stored.transposed(List.of()) : stored;
  }
}
