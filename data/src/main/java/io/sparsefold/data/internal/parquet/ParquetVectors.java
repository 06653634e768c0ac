package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.RoundingCheck;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.SparseRows;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a column of lists or Spark vectors. The first row sets the width, and whether all
 * rows are given as sparse or as dense.
 */
final class ParquetVectors {
  private static final int SPARSE_BATCH = 256;

  private final RoundingCheck rounding;
  private final boolean gaps;
  private LongFunction<StoredVector> reader = row -> new StoredVector(0, null, new double[0]);
  private int width;
  private boolean sparse;

  /** A row as it is stored. Its indices are null if it is dense. */
  private record StoredVector(int size, double @Nullable [] indices, double[] values) {
    int column(int k) {
      return indices == null ? k : (int) indices[k];
    }
  }

  ParquetVectors(RoundingCheck rounding, boolean gaps) {
    this.gaps = gaps;
    this.rounding = rounding;
  }

  /** Moves on to a row group, whose stored columns the function opens. */
  void start(ParquetField field, Function<ParquetColumn, ParquetColumnReader> open) {
    if (field instanceof ParquetField.SparkVector vector) {
      ParquetColumnReader size = open.apply(vector.size());
      ParquetColumnReader indices = open.apply(vector.indices());
      ParquetColumnReader values = open.apply(vector.values());
      reader = row -> sparkVector(row, size, indices, values);
    } else {
      ParquetColumnReader values = open.apply(((ParquetField.Plain) field).column());
      reader = row -> gaps && values.skipNullList() ? absent(row) : dense(values.list(row));
    }
  }

  private StoredVector absent(long row) {
    if (width == 0) {
      throw new InputException(
          "row %d has no list, but the first row must give the width; move or remove it"
              .formatted(row));
    }
    double[] values = new double[width];
    Arrays.fill(values, Double.NaN);
    return dense(values);
  }

  private static StoredVector dense(double[] values) {
    return new StoredVector(values.length, null, values);
  }

  private static StoredVector sparkVector(
      long row,
      ParquetColumnReader sizes,
      ParquetColumnReader indexLists,
      ParquetColumnReader valueLists) {
    double[] values = valueLists.list(row);
    boolean sized = !sizes.skipNull();
    double size = sized ? sizes.number(row) : values.length;
    double[] indices = indexLists.skipNull() ? new double[0] : indexLists.list(row);
    if (indices.length == 0 && (values.length > 0 || !sized)) {
      return dense(values);
    }
    boolean valid = sized && indices.length == values.length;
    for (double index : indices) {
      valid &= index >= 0 && index < size;
    }
    if (!valid) {
      throw new InputException(
          "row %d: the size, indices and values of its sparse vector do not agree; save it again"
              .formatted(row));
    }
    return new StoredVector(RowSet.requireWidth(size), indices, values);
  }

  /** The rows to read next. The first comes alone, since it sets the width. */
  int batchSize() {
    return width == 0 ? 1 : sparse ? SPARSE_BATCH : Cursor.rowsFor(width);
  }

  /** Reads rows, of which so many came before in the pass and in the part. */
  Matrix read(int count, long done, long doneInPart) {
    StoredVector[] vectors = new StoredVector[count];
    for (int i = 0; i < count; i++) {
      vectors[i] = checked(doneInPart + i + 1);
      for (int k = 0; rounding.samples(done + i) && k < vectors[i].values.length; k++) {
        rounding.add(done + i, vectors[i].column(k), vectors[i].values[k]);
      }
    }
    if (sparse) {
      SparseRows rows = new SparseRows(count, width);
      for (int i = 0; i < count; i++) {
        for (int k = 0; k < vectors[i].values.length; k++) {
          rows.add(i, vectors[i].column(k), vectors[i].values[k]);
        }
      }
      return rows.build();
    }
    float[][] rows = new float[count][width];
    for (int i = 0; i < count; i++) {
      for (int k = 0; k < vectors[i].values.length; k++) {
        rows[i][vectors[i].column(k)] = (float) vectors[i].values[k];
      }
    }
    return DenseMatrix.of(rows, width);
  }

  private StoredVector checked(long row) {
    StoredVector vector = reader.apply(row);
    if (vector.size <= 0) {
      throw new InputException(
          "row %d has an empty list; fill it in, or remove the row".formatted(row));
    }
    if (width == 0) {
      width = vector.size;
      sparse = vector.indices != null;
    }
    if (vector.size != width) {
      throw new InputException(
          "row %d has a list of %d values, but the first has %d; give all the same length"
              .formatted(row, vector.size, width));
    }
    return vector;
  }
}
