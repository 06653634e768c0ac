package io.sparsefold.data.internal.parquet;

import java.util.Arrays;
import java.util.List;
import io.sparsefold.core.InputException;
import org.jspecify.annotations.Nullable;
import io.sparsefold.data.internal.read.RowSet;
/**
 * A row of a column of lists or Spark vectors.
 *
 * @param indices null if it is dense
 */
record StoredVector(int size, double @Nullable [] indices, double[] values) {
  /** Takes the next row from a field's stored columns; null if it has no vector. */
  static @Nullable StoredVector read(List<ParquetColumnReader> stored, long row) {
    double[] values = stored.get(stored.size() - 1).list();
    double size = stored.size() == 1 ? Double.NaN : stored.get(0).number();
    double[] listed = stored.size() == 1 ? null : stored.get(1).list();
    double[] indices = listed == null ? new double[0] : listed;
    if (values == null) {
      return null;
    } else if (indices.length == 0 && (values.length > 0 || Double.isNaN(size))) {
      return new StoredVector(values.length, null, values);
    }
    if (indices.length != values.length || !Arrays.stream(indices).allMatch(index -> index >= 0 && index < size)) {
      throw new InputException("row %d: the size, indices and values of its sparse vector do not agree; save it again".formatted(row));
    }
    return new StoredVector(RowSet.requireWidth(size), indices, values);
  }

  /** A row that is all gaps. */
  static StoredVector absent(int size) {
    double[] values = new double[size];
    Arrays.fill(values, Double.NaN);
    return new StoredVector(size, null, values);
  }

  int column(int k) { return indices == null ? k : (int) indices[k]; }
}
