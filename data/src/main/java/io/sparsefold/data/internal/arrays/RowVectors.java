package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.RowScale;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The vectors that npz and MATLAB outputs hold beside their matrix, with a value for each row: the
 * ids, and what {@link RowScale} names. They are held whole.
 */
public final class RowVectors {
  /** The array of ids. */
  public static final String IDS = "row_ids";

  /** The text that names their column. */
  public static final String ID_NAME = "id_column";

  private RowVectors() {}

  static boolean isOne(StoredArray array) {
    String name = array.entry().name();
    return array.isVector()
        && (name.equals(IDS) || name.equals(ID_NAME) || RowScale.NAMES.contains(name));
  }

  /** The rows as a table, with their ids, and with the other vectors if cells are asked for. */
  static RowSet attach(RowSet rows, List<StoredArray> all, ReadOptions options) throws IOException {
    Map<String, List<String>> vectors = new HashMap<>();
    for (StoredArray array : all) {
      String name = array.entry().name();
      if (name.equals(ID_NAME)
          || (isOne(array)
              && array.size() == (double) rows.rows()
              && (options.cells || name.equals(IDS)))) {
        vectors.put(name, array.texts());
      }
    }
    List<String> name = vectors.remove(ID_NAME);
    List<String> ids = vectors.remove(IDS);
    Column id =
        name == null || ids == null ? null : new Column(String.join("", name), 0, Column.Kind.TEXT);
    if (options.idColumn != null && (id == null || !id.name().equals(options.idColumn))) {
      throw new InputException("an id column needs a table, but this file holds arrays");
    } else if (id == null && vectors.isEmpty()) {
      return rows;
    }
    List<Column> aside = new ArrayList<>();
    vectors
        .keySet()
        .forEach(scale -> aside.add(new Column(scale, 2 + aside.size(), Column.Kind.NUMBER)));
    Selection table =
        new Selection(List.of(new Column("column", 1, Column.Kind.LIST)), id, Set.of(), aside);
    return new RowSet(
        rows.rows(),
        rows.columns(),
        rows.sparse(),
        table,
        rows.shape(),
        sink -> {
          sink.describe(
              i -> ids == null ? "" : ids.get(i),
              i -> vectors.values().stream().map(vector -> vector.get(i)).toList());
          rows.run(sink);
        });
  }
}
