package io.sparsefold.data.internal.tables;

import io.sparsefold.data.internal.read.Column;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One pass over the records of a table, whatever its format. */
@FunctionalInterface
interface RecordCursor extends Closeable {
  /** Starts passes. */
  @FunctionalInterface
  interface Opener {
    RecordCursor open() throws IOException;
  }

  /** The next record, or null after the last. */
  @Nullable TextRecord next() throws IOException;

  /** What messages call a cell. */
  default String place(long line, Column column) {
    return "line " + line + ", " + column.place();
  }

  /** The next 200 records that hold anything; fewer if they are long, but at least a dozen. */
  default List<TextRecord> sample() throws IOException {
    List<TextRecord> rows = new ArrayList<>();
    long characters = 0;
    for (TextRecord row;
        rows.size() < 200
            && (rows.size() < 12 || characters < 1 << 17)
            && (row = next()) != null; ) {
      if (row.width() > 0) {
        rows.add(row);
        characters += row.cells().stream().mapToLong(cell -> cell.length() + 1L).sum();
      }
    }
    return rows;
  }

  /** The first records of a new pass. */
  static List<TextRecord> sample(Opener opener) throws IOException {
    try (RecordCursor records = opener.open()) {
      return records.sample();
    }
  }

  @Override
  default void close() throws IOException {}
}
