package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.RowScale;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RoundingCheck;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The vectors that npz and MATLAB outputs hold beside their matrix, with a value for each row: the
 * ids, and what {@link RowScale} names. They are held whole.
 */
public final class RowVectors {
  /** The array of ids. */
  public static final String IDS = "row_ids";

  /** The text that names their column. */
  public static final String ID_NAME = "id_column";

  private final Map<String, StoredArray> arrays = new LinkedHashMap<>();

  /** Those among a file's arrays that suit a number of rows. */
  RowVectors(List<StoredArray> all, long rows) {
    all.stream()
        .filter(
            array ->
                array.entry().name().equals(ID_NAME)
                    || (isOne(array) && array.size() == (double) rows))
        .forEach(array -> arrays.put(array.entry().name(), array));
  }

  static boolean isOne(StoredArray array) {
    String name = array.entry().name();
    return array.isVector()
        && (name.equals(IDS) || name.equals(ID_NAME) || RowScale.NAMES.contains(name));
  }

  /** The rows as a table, with their ids, and with the other vectors if cells are asked for. */
  RowSet attach(RowSet rows, ReadOptions options) throws IOException {
    StoredArray name = arrays.get(ID_NAME);
    Column id =
        name == null || !arrays.containsKey(IDS)
            ? null
            : new Column(String.join("", name.texts()), 0, Column.Kind.TEXT);
    if (options.idColumn() != null && (id == null || !id.name().equals(options.idColumn()))) {
      throw new InputException("an id column needs a table, but this file holds arrays");
    }
    List<Column> aside = new ArrayList<>();
    RowScale.NAMES.stream()
        .filter(scale -> options.cells() && arrays.containsKey(scale))
        .forEach(scale -> aside.add(new Column(scale, 2 + aside.size(), Column.Kind.NUMBER)));
    if (id == null && aside.isEmpty()) {
      return rows;
    }
    Selection table =
        new Selection(List.of(new Column("column", 1, Column.Kind.LIST)), id, Set.of(), aside);
    return new RowSet(
        rows.rows(), rows.columns(), rows.storage(), table, rows.shape(), () -> start(rows, table));
  }

  private Cursor start(RowSet rows, Selection table) throws IOException {
    List<String> ids =
        table.id() == null ? List.of() : Objects.requireNonNull(arrays.get(IDS)).texts();
    List<double[]> scales = new ArrayList<>();
    for (Column column : table.aside()) {
      if (!(arrays.get(column.name()) instanceof DenseArray numbers)) {
        throw new InputException("its array %s holds no numbers".formatted(column.name()));
      }
      scales.add(numbers.values());
    }
    Cursor cursor = rows.pass().start();
    return new Cursor() {
      private int done;

      @Override
      public @Nullable Batch next() throws IOException {
        Batch batch = cursor.next();
        if (batch == null) {
          return null;
        }
        int from = done;
        done += batch.size();
        List<List<String>> cells =
            IntStream.range(from, scales.isEmpty() ? from : done)
                .mapToObj(
                    i -> scales.stream().map(scale -> Float.toString((float) scale[i])).toList())
                .toList();
        return new Batch(batch.rows(), ids.isEmpty() ? ids : ids.subList(from, done), cells);
      }

      @Override
      public @Nullable RoundingCheck rounding() {
        return cursor.rounding();
      }

      @Override
      public void close() throws IOException {
        cursor.close();
      }
    };
  }
}
