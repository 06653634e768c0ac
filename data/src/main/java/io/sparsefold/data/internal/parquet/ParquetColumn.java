package io.sparsefold.data.internal.parquet;

import java.util.Arrays;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * A stored column of a Parquet file: a leaf of its schema.
 *
 * @param name the path to it, without the wrapping of lists
 * @param elementLevel the definition level from which its innermost list has an element
 * @param keyed whether it lies in a map or a list of records, where a place means nothing
 */
record ParquetColumn(String name, ColumnDescriptor descriptor, int elementLevel, boolean keyed) {
  static ParquetColumn of(MessageType schema, ColumnDescriptor descriptor) {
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
    return new ParquetColumn(name.toString(), descriptor, elementLevel, keyed);
  }

  PrimitiveTypeName type() {
    return descriptor.getPrimitiveType().getPrimitiveTypeName();
  }

  @Nullable LogicalTypeAnnotation logicalType() {
    return descriptor.getPrimitiveType().getLogicalTypeAnnotation();
  }

  boolean isList() {
    return elementLevel > 0;
  }

  /** Whether it holds quantities. Dates and times do not count, though stored as numbers. */
  boolean isNumeric() {
    LogicalTypeAnnotation logical = logicalType();
    return logical == null
        ? type().javaType.isPrimitive()
        : logical instanceof IntLogicalTypeAnnotation
            || logical instanceof DecimalLogicalTypeAnnotation
            || logical instanceof Float16LogicalTypeAnnotation;
  }
}
