package io.sparsefold.data.internal.parquet;

import io.sparsefold.data.internal.read.Column;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A column of a part as a user sees it.
 *
 * @param stored its stored column; or a Spark vector's size, indices and values; or none for a
 *     column in the name of a folder
 * @param partition the value that a folder's name gives it, unless that is null
 */
record ParquetField(
    String name, Column.Kind kind, List<ParquetColumn> stored, @Nullable String partition) {
  /** The fields that stored columns make, given the kinds that their writer's metadata sets. */
  static List<ParquetField> of(List<ParquetColumn> columns, Map<String, Column.Kind> declared) {
    Map<String, ParquetColumn> byName = new HashMap<>();
    columns.forEach(column -> byName.put(column.name(), column));
    List<ParquetField> fields = new ArrayList<>();
    for (ParquetColumn column : columns) {
      String struct = column.name().replaceFirst("\\.(type|size|indices|values)$", "");
      List<ParquetColumn> vector =
          Stream.of(".size", ".indices", ".values")
              .flatMap(part -> Stream.ofNullable(byName.get(struct + part)))
              .filter(ParquetColumn::isNumeric)
              .toList();
      List<Boolean> lists =
          struct.equals(column.name())
              ? List.of()
              : vector.stream().map(ParquetColumn::isList).toList();
      if (!lists.equals(List.of(false, true, true))) {
        // Sparse values in any other struct are no row without their indices.
        Column.Kind kind =
            lists.equals(List.of(true, true))
                ? Column.Kind.TEXT
                : declared.getOrDefault(column.name(), kindOf(column));
        fields.add(new ParquetField(column.name(), kind, List.of(column), null));
      } else if (column.name().endsWith(".values")) {
        fields.add(new ParquetField(struct, Column.Kind.LIST, vector, null));
      }
    }
    return fields;
  }

  private static Column.Kind kindOf(ParquetColumn column) {
    if (column.name().matches("__index_level_\\d+__|__null_dask_index__|Unnamed: 0")) {
      return Column.Kind.INDEX;
    } else if (!column.isNumeric() || column.keyed()) {
      return Column.Kind.TEXT;
    }
    return column.isList() ? Column.Kind.LIST : Column.Kind.NUMBER;
  }

  /** Whether it holds lists of numbers or, if those are not asked for, one number in each row. */
  boolean holds(boolean lists) {
    return kind != Column.Kind.TEXT
        && stored.get(0).isNumeric()
        && (kind == Column.Kind.LIST) == lists;
  }
}
