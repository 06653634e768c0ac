package io.sparsefold.data.internal.write;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.io.IOException;

/** Puts rows into a file of one format. */
interface Sink {
  /** Appends a row, with the id and cells that the header names. */
  void write(Row row) throws IOException;

  /** Completes the file. */
  default void finish() throws IOException {}

  /** A row of a batch. Its values are filled in by {@link #dense}. */
  record Row(Dataset.Batch batch, int index, float[] values) {
    float[] dense() {
      batch.rows().copyRow(index, values);
      return values;
    }

    SparseVector sparse() {
      return batch.rows() instanceof SparseMatrix all ? all.row(index) : SparseVector.of(dense());
    }

    String id() {
      return batch.ids().get(index);
    }

    String cell(int place) {
      return batch.cells().get(index).get(place);
    }
  }
}
