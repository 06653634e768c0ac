package io.sparsefold.data.internal.tables;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ColumnMatcher;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RoundingCheck;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.SparseRows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** What takes a whole pass over a table, whatever its format. */
public final class Tables {
  private Tables() {}

  /**
   * The rows as they stand or, held in memory, transposed. Lines that have names are then matched
   * to a model's columns.
   */
  public static RowSet oriented(RowSet rows, ReadOptions options) throws IOException {
    if (!options.transpose()) {
      return rows;
    }
    if (options.idColumn() != null) {
      throw new InputException("an id column cannot be used together with `transpose`");
    }
    List<Batch> batches = new ArrayList<>();
    double bytes = 0;
    RoundingCheck rounding;
    try (Cursor cursor = rows.pass().start()) {
      rounding = cursor.rounding();
      if (rounding != null) {
        rounding.transpose();
      }
      for (Batch batch = cursor.next(); batch != null; batch = cursor.next()) {
        bytes += 2 * Batches.bytes(batch);
        Limits.requireHeap(bytes, "transposing what is read so far", "save it as npy");
        batches.add(batch);
      }
      if (cursor.doubt().isPresent()) {
        throw new InputException(cursor.doubt().get());
      }
    }
    Batch lines = Batches.join(batches, rows.columns());
    Matrix whole =
        options.wanted().isEmpty() || lines.ids().stream().allMatch(Labels::isNumber)
            ? lines.rows()
            : lines.rows().select(ColumnMatcher.match(lines.ids(), options.wanted(), List.of()));
    return whole instanceof SparseMatrix sparse
        ? RowSet.of(transposed(sparse), RowSet.Storage.SPARSE, rounding)
        : RowSet.of(transposed(whole.toDense()), RowSet.Storage.DENSE, rounding);
  }

  /** The ids of all rows, which is how a column of labels is read. */
  public static List<String> ids(RowSet.Pass pass) throws IOException {
    List<String> ids = new ArrayList<>();
    try (Cursor cursor = pass.start()) {
      for (Batch batch = cursor.next(); batch != null; batch = cursor.next()) {
        batch.ids().forEach(id -> ids.add(id.intern()));
      }
    }
    return ids;
  }

  private static Matrix transposed(DenseMatrix matrix) {
    float[][] turned = new float[matrix.columns()][RowSet.requireWidth(matrix.rows())];
    for (int i = 0; i < matrix.rows(); i++) {
      for (int j = 0; j < turned.length; j++) {
        turned[j][i] = matrix.row(i)[j];
      }
    }
    return DenseMatrix.of(turned, matrix.rows());
  }

  private static Matrix transposed(SparseMatrix matrix) {
    SparseRows turned = new SparseRows(matrix.columns(), matrix.rows());
    for (int i = 0; i < matrix.rows(); i++) {
      SparseVector row = matrix.row(i);
      for (int k = 0; k < row.nonzeros(); k++) {
        turned.add(row.indices()[k], i, row.values()[k]);
      }
    }
    return turned.build();
  }
}
