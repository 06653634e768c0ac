package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.StoredVector;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.PrimitiveIterator;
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
    return new SparseArray(
        entry,
        byRows,
        sink -> {
          PrimitiveIterator.OfDouble values = parts.get(0).values().iterator();
          PrimitiveIterator.OfDouble indices = parts.get(1).values().iterator();
          PrimitiveIterator.OfDouble starts = parts.get(2).values().iterator();
          for (double at = starts.nextDouble(); starts.hasNext(); ) {
            double count = starts.nextDouble() - at;
            if (!(count >= 0 && count <= Limits.WIDTH) || (sink.count() == 0 && at != 0)) {
              throw new IOException("the parts of its sparse matrix do not agree");
            }
            sink.add(new StoredVector(0, take(indices, (int) count), take(values, (int) count)));
            at += count;
          }
        });
  }

  private static double[] take(PrimitiveIterator.OfDouble from, int count) {
    double[] taken = new double[count];
    Arrays.setAll(taken, k -> from.nextDouble());
    return taken;
  }

  @Override
  public RowSet rows(boolean transpose) throws IOException {
    List<Long> shape = byRows ? entry.shape() : DenseArray.reversed(entry.shape());
    RowSet stored = new RowSet(shape.get(0), (double) shape.get(1), true, null, lines);
    return byRows == transpose ? stored.transposed(List.of()) : stored;
  }
}
