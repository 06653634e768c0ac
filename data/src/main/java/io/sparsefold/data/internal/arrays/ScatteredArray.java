package io.sparsefold.data.internal.arrays;

import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink.Visitor;
import java.util.List;
import org.apache.commons.io.function.IOConsumer;

/** A sparse matrix whose values come in no useful order, so that it is held whole. */
record ScatteredArray(String name, String type, long height, long width, IOConsumer<Visitor> values)
    implements StoredArray {
  @Override
  public Variable entry() {
    return new Variable(name, "sparse " + type, List.of(height, width));
  }

  @Override
  public RowSet rows(boolean transpose) {
    long rows = transpose ? width : height;
    IOConsumer<Visitor> turned =
        visitor -> values.accept((i, j, value) -> visitor.visit(j, i, value));
    return new RowSet(
        rows,
        (double) (transpose ? height : width),
        true,
        null,
        sink -> sink.addScattered(rows, transpose ? turned : values));
  }
}
