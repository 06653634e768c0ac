package io.sparsefold.spark;

import io.sparsefold.core.InputException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import scala.Option;

/** A stage's input and output columns, as a DataFrame holds them. */
final class Columns {
  private Columns() {}

  static void setDefaults(ColumnParams stage) {
    stage.setDefault(stage.inputCol(), "features");
    stage.setDefault(stage.outputCol(), "code");
    stage.setDefault(stage.keepRows(), false);
  }

  /** The names of a vector's values, such as VectorAssembler records; or none. */
  static List<String> names(StructType schema, String column) {
    StructField field = schema.apply(column);
    Option<Attribute[]> attributes =
        field.dataType() instanceof ArrayType
            ? Option.empty()
            : AttributeGroup.fromStructField(field).attributes();
    return attributes.isDefined()
            && Stream.of(attributes.get()).allMatch(one -> one.name().isDefined())
        ? Stream.of(attributes.get()).map(one -> one.name().get()).toList()
        : List.of();
  }

  /** Checks the input column, and adds the output column. Atoms may be 0 for "not yet known". */
  static StructType withCodes(StructType schema, ColumnParams stage, int atoms) {
    String input = stage.getOrDefault(stage.inputCol());
    String output = stage.getOrDefault(stage.outputCol());
    List<String> names = Arrays.asList(schema.fieldNames());
    if (!names.contains(input)) {
      throw new InputException(
          "there is no column %s: name one of %s".formatted(input, String.join(", ", names)));
    }
    DataType type = schema.apply(input).dataType();
    if (!type.equals(SQLDataTypes.VectorType())
        && !(type instanceof ArrayType array && array.elementType() instanceof NumericType)) {
      throw new InputException(
          "column %s holds %s, not vectors or arrays of numbers: join columns with VectorAssembler"
              .formatted(input, type.simpleString()));
    }
    if (names.contains(output)) {
      throw new InputException("column %s exists: give the codes another name".formatted(output));
    }
    AttributeGroup codes =
        atoms > 0 ? new AttributeGroup(output, atoms) : new AttributeGroup(output);
    return schema.add(codes.toStructField());
  }

  /** Restores the columns' metadata, which Spark's row encoder drops. */
  static Dataset<Row> withMetadata(Dataset<Row> rows, StructType schema) {
    // Columns are chosen by position, since names may repeat or hold dots.
    StructField[] fields = schema.fields();
    String[] positions = new String[fields.length];
    Arrays.setAll(positions, at -> "_" + at);
    Column[] columns = new Column[fields.length];
    Arrays.setAll(
        columns, at -> new Column(positions[at]).as(fields[at].name(), fields[at].metadata()));
    return rows.toDF(positions).select(columns);
  }

  /** The raw row in a field. A missing value becomes NaN, and a missing row is empty. */
  static Vector read(Row row, int field) {
    if (row.isNullAt(field)) {
      return Vectors.zeros(0);
    }
    if (row.get(field) instanceof Vector vector) {
      return vector;
    }
    List<Number> numbers = row.getList(field);
    double[] values = new double[numbers.size()];
    int at = 0;
    for (Number number : numbers) {
      values[at++] = number == null ? Double.NaN : number.doubleValue();
    }
    return Vectors.dense(values);
  }
}
