package io.sparsefold.data.internal.read;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Consecutive rows.
 *
 * @param ids one for each row, or none at all
 */
public record Batch(Matrix rows, List<String> ids) {
  /** Rows without ids. */
  public static Batch of(Matrix rows) {
    return new Batch(rows, List.of());
  }

  /** One batch after another, sharing their rows. It is sparse if any of them is. */
  public static Batch join(List<Batch> batches, int columns) {
    List<String> ids = new ArrayList<>();
    batches.forEach(batch -> ids.addAll(batch.ids));
    if (batches.stream().allMatch(batch -> batch.rows instanceof DenseMatrix)) {
      List<float[]> dense = new ArrayList<>();
      batches.forEach(batch -> Collections.addAll(dense, batch.rows.toDense().array()));
      return new Batch(DenseMatrix.of(dense.toArray(float[][]::new), columns), ids);
    }
    List<SparseVector> sparse = new ArrayList<>();
    for (Batch batch : batches) {
      SparseMatrix rows = batch.rows.toSparse();
      for (int i = 0; i < rows.rows(); i++) {
        SparseVector row = rows.row(i);
        sparse.add(
            row.size() == columns ? row : SparseVector.of(columns, row.indices(), row.values()));
      }
    }
    return new Batch(SparseMatrix.of(sparse.toArray(SparseVector[]::new), columns), ids);
  }

  /** The number of rows. */
  public int size() {
    return rows.rows();
  }

  /** The rows from {@code from} up to, but without, {@code to}. */
  public Batch slice(int from, int to) {
    return new Batch(rows.slice(from, to), ids.isEmpty() ? ids : ids.subList(from, to));
  }

  /** About how much of the heap the rows take. */
  public double bytes() {
    double values =
        rows instanceof SparseMatrix sparse
            ? 8.0 * (double) sparse.nonzeros() + 64.0 * size()
            : (4.0 * rows.columns() + 24) * size();
    return values + 64.0 * ids.size();
  }
}
