package io.sparsefold.core.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sizes and joins the batches of a {@link Dataset}. */
public final class Batches {
  private static final int DENSE_VALUES = 1 << 21;
  private static final int MAX_DENSE_ROWS = 8192;
  private static final int SPARSE_ROWS = 4096;

  private Batches() {}

  /** A batch size that keeps threads busy and takes a few megabytes. */
  public static int rowsFor(Dataset data) {
    return data.isSparse() ? SPARSE_ROWS : denseRows(data.columns());
  }

  /** The same, for rows that are held dense. */
  public static int denseRows(int columns) {
    return Math.max(1, Math.min(MAX_DENSE_ROWS, DENSE_VALUES / Math.max(1, columns)));
  }

  /** All rows. It fails as soon as it is clear that they do not fit in the heap. */
  public static Batch readAll(Dataset data) {
    String cure = "use fewer rows";
    requireHeap(data, data.knownRows().orElse(0), "holding all rows", cure);
    String work = Locations.at(data.name(), "holding the rows read so far");
    List<Batch> held = new ArrayList<>();
    double[] bytes = {0};
    data.forEachBatch(
        rowsFor(data),
        batch -> {
          bytes[0] += bytes(batch);
          Limits.requireHeap(1.2 * bytes[0], work, cure);
          held.add(batch);
        });
    return join(held, data.columns());
  }

  /**
   * The first rows, with gaps as NaN. The pass ends there, so a fault that only all rows show, such
   * as a column that float32 flattens, does not stop it.
   */
  public static Matrix first(Dataset data, int rows) {
    List<Batch> held = new ArrayList<>();
    Consumer<Batch> first =
        batch -> {
          held.add(batch);
          throw new CancellationException();
        };
    try {
      data.withMissing(Missing.MASK).forEachBatch(rows, first);
    } catch (CancellationException e) {
      if (held.isEmpty()) {
        throw e;
      }
    }
    return join(held, data.columns()).rows();
  }

  /** One batch after another, sharing their rows. It is sparse if any of them is. */
  public static Batch join(List<Batch> batches, int columns) {
    List<String> ids = batches.stream().flatMap(batch -> batch.ids().stream()).toList();
    List<List<String>> cells = batches.stream().flatMap(batch -> batch.cells().stream()).toList();
    if (batches.stream().allMatch(batch -> batch.rows() instanceof DenseMatrix)) {
      Stream<float[]> dense =
          batches.stream().flatMap(it -> Stream.of(it.rows().toDense().array()));
      return new Batch(DenseMatrix.of(dense.toArray(float[][]::new), columns), ids, cells);
    }
    SparseVector[] sparse =
        batches.stream()
            .map(batch -> batch.rows().toSparse())
            .flatMap(rows -> IntStream.range(0, rows.rows()).mapToObj(rows::row))
            .map(
                it ->
                    it.size() == columns ? it : SparseVector.of(columns, it.indices(), it.values()))
            .toArray(SparseVector[]::new);
    return new Batch(SparseMatrix.of(sparse, columns), ids, cells);
  }

  /** About how much of the heap a batch takes. */
  public static double bytes(Batch batch) {
    double values =
        batch.rows() instanceof SparseMatrix sparse
            ? 8.0 * (double) sparse.nonzeros() + 64.0 * batch.size()
            : (4.0 * batch.rows().columns() + 24) * batch.size();
    return values + 64.0 * batch.ids().size();
  }

  static void requireHeap(Dataset data, long rows, String work, String cure) {
    if (!data.isSparse()) {
      Limits.requireHeap(
          (4.0 * data.columns() + 24) * (double) rows, Locations.at(data.name(), work), cure);
    }
  }
}
