package io.sparsefold.data.internal.arrays;

import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.RoundingCheck;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.SparseRows;
import java.io.IOException;
import java.util.List;

/** A sparse matrix whose values come in no useful order, so that it is held whole. */
record ScatteredArray(String name, String type, long height, long width, Values values)
    implements StoredArray {
  /** Takes a value at a place. */
  interface Visitor {
    void visit(long row, long column, double value);
  }

  /** Reads all values. */
  interface Values {
    void forEach(Visitor visitor) throws IOException;
  }

  @Override
  public Entry entry() {
    return new Entry(name, "sparse " + type, List.of(height, width));
  }

  @Override
  public RowSet rows(boolean transpose) throws IOException {
    SparseRows rows = transpose ? new SparseRows(width, height) : new SparseRows(height, width);
    RoundingCheck rounding = new RoundingCheck();
    Visitor add =
        (i, j, value) -> {
          rows.add(i, j, value);
          rounding.add(i, (int) j, value);
        };
    values.forEach(transpose ? (i, j, value) -> add.visit(j, i, value) : add);
    return RowSet.of(rows.build(), RowSet.Storage.SPARSE, rounding);
  }
}
