package io.sparsefold.workflows.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.datavec.api.records.reader.RecordReader;
import org.datavec.api.writable.ArrayWritable;
import org.datavec.api.writable.Text;
import org.datavec.api.writable.Writable;

/** Reads the records of a DataVec {@link RecordReader} as rows. */
public final class Records {
  private Records() {}

  /**
   * Reads the records that are left in an initialised reader, and leaves it open. Every field must
   * be a number, text that spells one, or an array of numbers.
   */
  public static DenseMatrix read(RecordReader reader) {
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
    DoubleStream.Builder values = DoubleStream.builder();
    for (int j = 0; j < fields.size(); j++) {
      if (fields.get(j) instanceof ArrayWritable array) {
        for (long i = 0; i < array.length(); i++) {
          values.add(finite(array.getDouble(i), array, record, j));
        }
      } else {
        values.add(finite(number(fields.get(j)), fields.get(j), record, j));
      }
    }
    double[] wide = values.build().toArray();
    float[] row = new float[wide.length];
    for (int j = 0; j < row.length; j++) {
      row[j] = (float) wide[j];
    }
    return row;
  }

  private static double number(Writable field) {
    try {
      return field instanceof Text ? Double.parseDouble(field.toString()) : field.toDouble();
    } catch (NumberFormatException | UnsupportedOperationException e) {
      return Double.NaN;
    }
  }

  private static double finite(double value, Writable field, int record, int index) {
    if (!Float.isFinite((float) value)) {
      throw new InputException(
          "record %d, field %d: %s is not a finite number; skip headers and remove label columns first"
              .formatted(record, index + 1, MessageText.quote(field.toString())));
    }
    return value;
  }
}
