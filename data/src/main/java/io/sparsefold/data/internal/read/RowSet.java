package io.sparsefold.data.internal.read;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Limits;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Rows that can be passed over any number of times.
 *
 * @param rows their number, or {@link #UNCOUNTED} if only a pass can tell
 * @param table what is taken from a table, if the rows come from one
 * @param shape the sizes that a row was flattened from, or none
 */
public record RowSet(
    long rows,
    int columns,
    Storage storage,
    @Nullable Selection table,
    List<Integer> shape,
    Pass pass) {
  /** The number of rows of a file that does not state it. */
  public static final long UNCOUNTED = -1;

  /** How rows are held. */
  public enum Storage {
    DENSE,
    SPARSE,
    /** Sparse, from a file that states no width: more columns of zeros may follow. */
    OPEN_ENDED
  }

  /** Starts passes. */
  @FunctionalInterface
  public interface Pass {
    /** Starts at the first row. */
    Cursor start() throws IOException;
  }

  /** The columns' names, or none. */
  public List<String> names() {
    return table == null ? List.of() : table.names();
  }

  /** The columns of a table that the values of a row are, one for each; or null. */
  public @Nullable Selection byColumn() {
    return table == null || table.isList() ? null : table;
  }

  /** The name of the column that gives the rows their ids, asked for or not; or null. */
  public @Nullable String idName() {
    return table == null || table.id() == null ? null : table.id().key();
  }

  /** Rows that are already in memory. */
  public static RowSet of(Matrix matrix, Storage storage) {
    return of(matrix, storage, null);
  }

  /** Rows that are already in memory, with what rounding them to float32 did. */
  public static RowSet of(Matrix matrix, Storage storage, @Nullable RoundingCheck rounding) {
    return new RowSet(
        matrix.rows(),
        matrix.columns(),
        storage,
        null,
        List.of(),
        () -> {
          Iterator<Batch> only = List.of(Batch.of(matrix)).iterator();
          return new Cursor() {
            @Override
            public @Nullable Batch next() {
              return only.hasNext() ? only.next() : null;
            }

            @Override
            public @Nullable RoundingCheck rounding() {
              return rounding;
            }
          };
        });
  }

  /** Returns a width that is within the limit. */
  public static int requireWidth(double width) {
    if (width > Limits.WIDTH) {
      throw new InputException(
          "its rows have %d values, above the limit of %d; if samples are in columns, add `transpose`"
              .formatted((long) width, Limits.WIDTH));
    }
    return (int) width;
  }
}
