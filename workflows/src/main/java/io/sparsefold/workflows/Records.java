package io.sparsefold.workflows;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import java.util.ArrayList;
import java.util.List;
import org.datavec.api.records.reader.RecordReader;
import org.datavec.api.writable.ArrayWritable;
import org.datavec.api.writable.Text;
import org.datavec.api.writable.Writable;

/** Reads the records of a DataVec {@link RecordReader} as rows. */
final class Records {
  private Records() {}

  static DenseMatrix read(RecordReader reader) {
    List<float[]> rows = new ArrayList<>();
    while (reader.hasNext()) {
      float[] row = row(reader.next(), rows.size() + 1);
      if (!rows.isEmpty() && row.length != rows.get(0).length) {
        throw new InputException(
            "record %d has %d values, but the first has %d"
                .formatted(rows.size() + 1, row.length, rows.get(0).length));
      }
      rows.add(row);
      Limits.requireHeap(
          1.2 * (4.0 * row.length + 24) * rows.size(), "the records, so far,", "use fewer");
    }
    if (rows.isEmpty()) {
      throw new InputException("the record reader has no records left; initialise or reset it");
    }
    return DenseMatrix.of(rows.toArray(float[][]::new));
  }

  private static float[] row(List<Writable> fields, int record) {
    long width = fields.stream().mapToLong(Records::width).sum();
    float[] row = new float[Math.toIntExact(width)];
    for (int j = 0, at = 0; j < fields.size(); j++) {
      Writable field = fields.get(j);
      for (long i = 0; i < width(field); i++) {
        row[at] =
            (float) (field instanceof ArrayWritable array ? array.getDouble(i) : number(field));
        if (!Float.isFinite(row[at++])) {
          throw new InputException(
              "record %d, field %d: %s is not a finite number; skip headers and remove label columns first"
                  .formatted(record, j + 1, MessageText.quote(field.toString())));
        }
      }
    }
    return row;
  }

  private static long width(Writable field) {
    return field instanceof ArrayWritable array ? array.length() : 1;
  }

  private static double number(Writable field) {
    try {
      return field instanceof Text ? Double.parseDouble(field.toString()) : field.toDouble();
    } catch (NumberFormatException | UnsupportedOperationException e) {
      return Double.NaN;
    }
  }
}
