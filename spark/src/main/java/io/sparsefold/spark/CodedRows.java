package io.sparsefold.spark;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.Encoder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/** A partition's rows, each followed by its code. Only one batch is held at a time. */
final class CodedRows implements Iterator<Row> {
  private final Iterator<Row> rows;
  private final String column;
  private final int field;
  private final Encoder encoder;
  private final Queue<Row> ready = new ArrayDeque<>();
  private long seen;

  CodedRows(Iterator<Row> rows, String column, int field, Encoder encoder) {
    this.rows = rows;
    this.column = column;
    this.field = field;
    this.encoder = encoder;
  }

  @Override
  public boolean hasNext() {
    return !ready.isEmpty() || rows.hasNext();
  }

  @Override
  public Row next() {
    if (ready.isEmpty()) {
      encode(VectorConversions.nextBatch(rows));
    }
    return ready.remove();
  }

  private void encode(List<Row> batch) {
    List<Vector> raw = new ArrayList<>();
    for (Row row : batch) {
      raw.add(
          VectorConversions.checked(
              Columns.read(row, field), encoder.inputWidth(), column, seen++));
    }
    SparseMatrix codes = encoder.encode(VectorConversions.matrix(raw, encoder.inputWidth()));
    for (int i = 0; i < batch.size(); i++) {
      Row row = batch.get(i);
      Object[] fields = new Object[row.size() + 1];
      Object code = VectorConversions.vector(codes.row(i));
      Arrays.setAll(fields, at -> at < row.size() ? row.get(at) : code);
      ready.add(RowFactory.create(fields));
    }
  }
}
