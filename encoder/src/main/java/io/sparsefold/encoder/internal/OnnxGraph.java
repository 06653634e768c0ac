package io.sparsefold.encoder.internal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import onnx.Onnx.AttributeProto;
import onnx.Onnx.AttributeProto.AttributeType;
import onnx.Onnx.GraphProto;
import onnx.Onnx.NodeProto;
import onnx.Onnx.TensorProto;
import onnx.Onnx.TensorProto.DataType;
import onnx.Onnx.ValueInfoProto;
import org.nd4j.shade.protobuf.ByteString;

/** An ONNX graph under construction. Tensors are known by the names that its methods return. */
public final class OnnxGraph {
  private final GraphProto.Builder graph = GraphProto.newBuilder().setName("sparsefold");

  /** An input of float rows, any number of them. */
  public String input(String name, int width) {
    graph.addInput(batch(name, width));
    return name;
  }

  /** A scalar. */
  public String constant(double value) {
    return floats(List.of(), new float[] {(float) value});
  }

  /** A vector, which is broadcast over rows. */
  public String constant(float[] vector) {
    return floats(List.of((long) vector.length), vector);
  }

  /** A matrix. */
  public String constant(float[][] matrix) {
    return floats(List.of((long) matrix.length, (long) matrix[0].length), matrix);
  }

  /** A vector of indices. */
  public String constant(int[] indices) {
    return add(
        TensorProto.newBuilder()
            .setDataType(DataType.INT64_VALUE)
            .addDims(indices.length)
            .addAllInt64Data(Arrays.stream(indices).asLongStream().boxed().toList()));
  }

  /** Applies an operator that needs no attributes. */
  public String apply(String operator, String... inputs) {
    return apply(operator, Map.of(), inputs);
  }

  /** Applies an operator. An attribute is a Float, an Integer or a list of integers. */
  public String apply(String operator, Map<String, ?> attributes, String... inputs) {
    String name = operator + "_" + graph.getNodeCount();
    NodeProto.Builder node =
        graph.addNodeBuilder().setName(name).setOpType(operator).addOutput(name);
    node.addAllInput(List.of(inputs));
    new TreeMap<>(attributes)
        .forEach((key, value) -> set(node.addAttributeBuilder().setName(key), value));
    return name;
  }

  /** Applies a reduction to each row, giving a column. */
  public String reduce(String operator, String rows) {
    return apply(operator, Map.of("axes", List.of(1)), rows);
  }

  /** Converts to another number type. */
  public String cast(String tensor, DataType type) {
    return apply("Cast", Map.of("to", type.getNumber()), tensor);
  }

  /** Ends the graph, with the last node's result as its output. */
  public GraphProto finish(String name, int width) {
    graph.getNodeBuilder(graph.getNodeCount() - 1).setOutput(0, name);
    return graph.addOutput(batch(name, width)).build();
  }

  private String floats(List<Long> shape, float[]... rows) {
    ByteBuffer bytes =
        ByteBuffer.allocate(Float.BYTES * rows.length * rows[0].length)
            .order(ByteOrder.LITTLE_ENDIAN);
    Arrays.stream(rows).forEach(bytes.asFloatBuffer()::put);
    return add(
        TensorProto.newBuilder()
            .setDataType(DataType.FLOAT_VALUE)
            .addAllDims(shape)
            .setRawData(ByteString.copyFrom(bytes)));
  }

  private String add(TensorProto.Builder tensor) {
    String name = "constant_" + graph.getInitializerCount();
    graph.addInitializer(tensor.setName(name));
    return name;
  }

  private static void set(AttributeProto.Builder attribute, Object value) {
    if (value instanceof Float number) {
      attribute.setType(AttributeType.FLOAT).setF(number);
    } else if (value instanceof Integer number) {
      attribute.setType(AttributeType.INT).setI(number);
    } else {
      attribute.setType(AttributeType.INTS);
      ((List<?>) value).forEach(item -> attribute.addInts((Integer) item));
    }
  }

  private static ValueInfoProto batch(String name, int width) {
    ValueInfoProto.Builder info = ValueInfoProto.newBuilder().setName(name);
    var shape =
        info.getTypeBuilder()
            .getTensorTypeBuilder()
            .setElemType(DataType.FLOAT_VALUE)
            .getShapeBuilder();
    shape.addDimBuilder().setDimParam("batch");
    shape.addDimBuilder().setDimValue(width);
    return info.build();
  }
}
