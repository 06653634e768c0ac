package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.InputException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * A stored column of a Parquet file: a leaf of its schema.
 *
 * @param name the path to it, without the wrapping of lists
 * @param index its place among the leaves, and in a row group
 * @param repetition how many lists it lies in
 * @param definition how many levels above it may be absent
 * @param elementDefinition the definition level from which its innermost list has an element
 */
record ParquetColumn(
    String name,
    int index,
    SchemaElement element,
    int repetition,
    int definition,
    int elementDefinition) {
  private static final int MAX_DEPTH = 32;

  /** The leaves of a schema, which is stored as a tree in preorder. */
  static List<ParquetColumn> of(List<SchemaElement> schema) {
    List<ParquetColumn> leaves = new ArrayList<>();
    Iterator<SchemaElement> elements = schema.iterator();
    new ParquetColumn("", 0, elements.next(), 0, 0, 0).descend(elements, leaves, 0);
    return leaves;
  }

  private void descend(Iterator<SchemaElement> elements, List<ParquetColumn> leaves, int depth) {
    for (int i = 0; i < element.getNum_children(); i++) {
      if (!elements.hasNext() || depth > MAX_DEPTH) {
        throw new InputException("its Parquet schema is damaged; copy or save it again");
      }
      SchemaElement child = elements.next();
      boolean repeated = child.getRepetition_type() == FieldRepetitionType.REPEATED;
      boolean wrapping =
          depth > 0 && (repeated || repetition > 0) && element.getNum_children() == 1;
      ParquetColumn next =
          new ParquetColumn(
              wrapping ? name : (depth == 0 ? "" : name + ".") + child.getName(),
              leaves.size(),
              child,
              repetition + (repeated ? 1 : 0),
              definition + (child.getRepetition_type() == FieldRepetitionType.REQUIRED ? 0 : 1),
              repeated ? definition + 1 : elementDefinition);
      if (child.isSetType() && child.getNum_children() == 0) {
        leaves.add(next);
      } else {
        next.descend(elements, leaves, depth + 1);
      }
    }
  }

  /** Whether it holds quantities. Dates and times do not count, though stored as numbers. */
  boolean isNumeric() {
    LogicalType logical = element.getLogicalType();
    if (logical != null) {
      return logical.isSetINTEGER() || logical.isSetDECIMAL() || logical.isSetFLOAT16();
    }
    if (element.isSetConverted_type()) {
      return element.getConverted_type().name().matches("U?INT_.*|DECIMAL");
    }
    return List.of(Type.BOOLEAN, Type.INT32, Type.INT64, Type.FLOAT, Type.DOUBLE)
        .contains(element.getType());
  }

  boolean isUnsigned() {
    if (element.isSetLogicalType() && element.getLogicalType().isSetINTEGER()) {
      return !element.getLogicalType().getINTEGER().isIsSigned();
    }
    return element.isSetConverted_type() && element.getConverted_type().name().startsWith("UINT");
  }

  /** The digits of a decimal after its point, and otherwise 0. */
  int scale() {
    return element.isSetLogicalType() && element.getLogicalType().isSetDECIMAL()
        ? element.getLogicalType().getDECIMAL().getScale()
        : element.getScale();
  }

  boolean isUuid() {
    return element.isSetLogicalType() && element.getLogicalType().isSetUUID();
  }

  boolean isHalf() {
    return element.isSetLogicalType() && element.getLogicalType().isSetFLOAT16();
  }

  ColumnDescriptor descriptor() {
    PrimitiveTypeName type =
        element.getType() == Type.BYTE_ARRAY
            ? PrimitiveTypeName.BINARY
            : PrimitiveTypeName.valueOf(element.getType().name());
    return new ColumnDescriptor(
        new String[] {name},
        new PrimitiveType(PrimitiveType.Repetition.OPTIONAL, type, element.getType_length(), name),
        repetition,
        definition);
  }
}
