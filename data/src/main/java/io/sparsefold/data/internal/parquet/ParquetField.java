package io.sparsefold.data.internal.parquet;

import io.sparsefold.data.internal.read.Column;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A column of a part as a user sees it. */
sealed interface ParquetField {
  /** Its name. */
  String name();

  /** What it holds. */
  Column.Kind kind();

  /** A column that is stored as it is. */
  record Plain(String name, Column.Kind kind, ParquetColumn column) implements ParquetField {}

  /** A column that is stored in the name of a folder. It is never a feature. */
  record Partition(String name, String value) implements ParquetField {
    @Override
    public Column.Kind kind() {
      return Column.Kind.TEXT;
    }
  }

  /** Spark's vectors: a struct of size, indices and values, whose size is null in a dense row. */
  record SparkVector(String name, ParquetColumn size, ParquetColumn indices, ParquetColumn values)
      implements ParquetField {
    @Override
    public Column.Kind kind() {
      return Column.Kind.LIST;
    }
  }

  /** The fields that stored columns make, of which those with the given names are an index. */
  static List<ParquetField> of(List<ParquetColumn> columns, Set<String> indexNames) {
    Map<String, ParquetColumn> byName = new HashMap<>();
    columns.forEach(column -> byName.put(column.name(), column));
    List<ParquetField> fields = new ArrayList<>();
    for (ParquetColumn column : columns) {
      String name = column.name();
      String struct = name.replaceFirst("\\.(type|size|indices|values)$", "");
      ParquetColumn size = byName.get(struct + ".size");
      ParquetColumn indices = byName.get(struct + ".indices");
      ParquetColumn values = byName.get(struct + ".values");
      boolean paired = !struct.equals(name) && indices != null && indices.repetition() > 0;
      if (paired
          && size != null
          && indices != null
          && values != null
          && isVector(size, indices, values)) {
        if (column.equals(values)) {
          fields.add(new SparkVector(struct, size, indices, values));
        }
      } else if (indexNames.contains(name)
          || name.matches("__index_level_\\d+__|__null_dask_index__|Unnamed: 0")) {
        fields.add(new Plain(name, Column.Kind.INDEX, column));
      } else if (!column.isNumeric() || (paired && values != null)) {
        // Sparse values in any other struct are no row without their indices.
        fields.add(new Plain(name, Column.Kind.TEXT, column));
      } else {
        fields.add(
            new Plain(
                name, column.repetition() > 0 ? Column.Kind.LIST : Column.Kind.NUMBER, column));
      }
    }
    return fields;
  }

  private static boolean isVector(ParquetColumn size, ParquetColumn indices, ParquetColumn values) {
    return size.repetition() == 0
        && indices.repetition() == 1
        && values.repetition() == 1
        && size.isNumeric()
        && indices.isNumeric()
        && values.isNumeric();
  }
}
