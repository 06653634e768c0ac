package io.sparsefold.data.internal.parquet;

import io.sparsefold.data.internal.read.Column.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * A column of a part as a user sees it.
 *
 * @param stored its stored column; or a Spark vector's size, indices and values; or none for a
 *     column in the name of a folder
 * @param partition the value that a folder's name gives it, unless that is null
 */
record ParquetField(String name, Kind kind, List<Leaf> stored, @Nullable String partition) {
  /** The fields that stored columns make, given the kinds that their writer's metadata sets. */
  static List<ParquetField> of(List<Leaf> columns, Map<String, Kind> declared) {
    Map<String, Leaf> byName = new HashMap<>();
    columns.forEach(column -> byName.put(column.name(), column));
    List<ParquetField> fields = new ArrayList<>();
    for (Leaf column : columns) {
      String struct = column.name().replaceFirst("\\.(type|size|indices|values)$", "");
      List<Leaf> vector =
          Stream.of(".size", ".indices", ".values")
              .map(it -> byName.get(struct + it))
              .filter(it -> it != null && it.isNumeric() && !struct.equals(column.name()))
              .toList();
      List<Boolean> lists = vector.stream().map(Leaf::isList).toList();
      if (!lists.equals(List.of(false, true, true))) {
        // Sparse values in any other struct are no row without their indices.
        Kind kind = lists.equals(List.of(true, true)) ? Kind.TEXT : kindOf(column);
        fields.add(
            new ParquetField(
                column.name(), declared.getOrDefault(column.name(), kind), List.of(column), null));
      } else if (column.name().endsWith(".values")) {
        fields.add(new ParquetField(struct, Kind.LIST, vector, null));
      }
    }
    return fields;
  }

  private static Kind kindOf(Leaf column) {
    if (column.name().matches("__index_level_\\d+__|__null_dask_index__|Unnamed: 0")) {
      return Kind.INDEX;
    } else if (!column.isNumeric() || column.keyed()) {
      return Kind.TEXT;
    }
    return column.isList() ? Kind.LIST : Kind.NUMBER;
  }

  /** Whether it holds lists of numbers or, if those are not asked for, one number in each row. */
  boolean holds(boolean lists) {
    return kind != Kind.TEXT && stored.get(0).isNumeric() && (kind == Kind.LIST) == lists;
  }

  /**
   * A stored column: a leaf of the schema.
   *
   * @param name the path to it, without the wrapping of lists
   * @param elementLevel the definition level from which its innermost list has an element
   * @param keyed whether it lies in a map or a list of records, where a place means nothing
   */
  record Leaf(String name, ColumnDescriptor descriptor, int elementLevel, boolean keyed) {
    static Leaf of(MessageType schema, ColumnDescriptor descriptor) {
      String[] path = descriptor.getPath();
      StringBuilder name = new StringBuilder(path[0]);
      Type type = schema.getType(path[0]);
      int elementLevel = type.isRepetition(Type.Repetition.REPEATED) ? 1 : 0;
      boolean keyed = false;
      for (int depth = 1; depth < path.length; depth++) {
        boolean alone = type.asGroupType().getFieldCount() == 1;
        keyed |= elementLevel > 0 && !alone;
        type = type.asGroupType().getType(path[depth]);
        if (type.isRepetition(Type.Repetition.REPEATED)) {
          elementLevel = schema.getMaxDefinitionLevel(Arrays.copyOf(path, depth + 1));
        }
        if (elementLevel == 0 || !alone) {
          name.append('.').append(path[depth]);
        }
      }
      return new Leaf(name.toString(), descriptor, elementLevel, keyed);
    }

    boolean isList() {
      return elementLevel > 0;
    }

    /** Whether it holds quantities. Dates and times do not count, though stored as numbers. */
    boolean isNumeric() {
      PrimitiveType type = descriptor.getPrimitiveType();
      return type.getLogicalTypeAnnotation() == null
          ? type.getPrimitiveTypeName().javaType.isPrimitive()
          : type.getLogicalTypeAnnotation().toString().matches("INTEGER.*|DECIMAL.*|FLOAT16");
    }
  }
}
