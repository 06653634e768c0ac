package io.sparsefold.spark;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;

/** Converts between Spark's vectors and Sparsefold's rows. */
final class VectorConversions {
  /** Enough rows for the batch kernels, and few enough for any executor's heap. */
  private static final int BATCH = 2048;

  private VectorConversions() {}

  /** A partition in batches, of which only one is held at a time. */
  static <T> Stream<List<T>> batches(Iterator<T> rows) {
    return Stream.generate(() -> nextBatch(rows)).takeWhile(batch -> !batch.isEmpty());
  }

  private static <T> List<T> nextBatch(Iterator<T> rows) {
    List<T> batch = new ArrayList<>();
    while (batch.size() < BATCH && rows.hasNext()) {
      batch.add(rows.next());
    }
    return batch;
  }

  /**
   * Reads one partition's rows in turn. It says where one stands that is not finite, or of another
   * width.
   */
  static Function<Row, Vector> reader(String column, int field, int width) {
    AtomicLong seen = new AtomicLong();
    return whole -> {
      Vector row = Columns.read(whole, field);
      seen.incrementAndGet();
      if (row.size() == width && width > 0 && finite(stored(row))) {
        return row;
      }
      String fault =
          row.size() == 0
              ? "is missing or empty"
              : row.size() != width
                  ? "has %s values, but %s are expected".formatted(row.size(), width)
                  : "has a value that is missing, infinite or beyond float32";
      throw new InputException(
          "column %s, partition %s, row %s %s: filter it out or repair it"
              .formatted(column, TaskContext.getPartitionId(), seen, fault));
    };
  }

  /** Checked rows as a matrix: a sparse one, if most of them are. */
  static Matrix matrix(List<Vector> rows, int width) {
    return 2 * rows.stream().filter(VectorConversions::isSparse).count() > rows.size()
        ? SparseMatrix.of(rows.size(), width, i -> sparse(rows.get(i)))
        : DenseMatrix.of(rows.size(), width, i -> floats(rows.get(i).toArray()));
  }

  static Vector vector(SparseVector code) {
    double[] values = new double[code.nonzeros()];
    Arrays.setAll(values, i -> code.values()[i]);
    return Vectors.sparse(code.size(), code.indices(), values);
  }

  private static boolean isSparse(Vector row) {
    return row instanceof org.apache.spark.ml.linalg.SparseVector;
  }

  private static double[] stored(Vector row) {
    return isSparse(row) ? row.toSparse().values() : row.toArray();
  }

  private static boolean finite(double[] values) {
    for (double value : values) {
      if (!Float.isFinite((float) value)) {
        return false;
      }
    }
    return true;
  }

  private static SparseVector sparse(Vector row) {
    var entries = row.toSparse();
    SparseVector kept = SparseVector.of(floats(entries.values())); // Less what rounds to zero.
    int[] indices = IntStream.of(kept.indices()).map(at -> entries.indices()[at]).toArray();
    return SparseVector.of(row.size(), indices, kept.values());
  }

  private static float[] floats(double[] values) {
    float[] floats = new float[values.length];
    for (int i = 0; i < floats.length; i++) {
      floats[i] = (float) values[i];
    }
    return floats;
  }
}
