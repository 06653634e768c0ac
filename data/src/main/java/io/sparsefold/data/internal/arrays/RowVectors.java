package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.RowScale;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Column.Kind;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import org.apache.commons.io.function.IOConsumer;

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
    Map<String, List<String>> vectors = new TreeMap<>();
    for (StoredArray array : all.stream().filter(RowVectors::isOne).toList()) {
      String name = array.entry().name();
      boolean fits = array.size() == (double) rows.rows() && (options.cells || name.equals(IDS));
      if (fits || name.equals(ID_NAME)) {
        vectors.put(name, array.texts());
      }
    }
    List<String> name = vectors.remove(ID_NAME);
    List<String> ids = vectors.remove(IDS);
    Column id =
        name == null || ids == null ? null : new Column(String.join("", name), 0, Kind.TEXT);
    if (options.idColumn != null && (id == null || !id.name().equals(options.idColumn))) {
      throw new InputException("an id column needs a table, but this file holds arrays");
    } else if (id == null && vectors.isEmpty()) {
      return rows;
    }
    List<Column> aside = new ArrayList<>();
    vectors.keySet().forEach(scale -> aside.add(new Column(scale, 2 + aside.size(), Kind.NUMBER)));
    Selection table =
        new Selection(List.of(new Column("column", 1, Kind.LIST)), id, Set.of(), aside);
    IntFunction<List<String>> cells = i -> vectors.values().stream().map(it -> it.get(i)).toList();
    IOConsumer<RowSink> pass =
        sink -> rows.run(sink.describe(i -> ids == null ? "" : ids.get(i), cells));
    return new RowSet(rows.rows(), rows.columns(), rows.sparse(), table, rows.shape(), pass);
  }
}
