package io.sparsefold.encoder.internal.onnx;

import io.sparsefold.models.internal.tensor.Tensor;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import onnx.Onnx.AttributeProto;
import onnx.Onnx.AttributeProto.AttributeType;
import onnx.Onnx.GraphProto;
import onnx.Onnx.NodeProto;
import onnx.Onnx.TensorProto;
import onnx.Onnx.TensorProto.DataType;
import onnx.Onnx.TensorShapeProto;
import onnx.Onnx.ValueInfoProto;
import org.nd4j.shade.protobuf.ByteString;

/** An ONNX graph under construction. Operators are added through its {@link OnnxValue}s. */
public final class OnnxGraph {
  private final GraphProto.Builder graph = GraphProto.newBuilder().setName("sparsefold");

  /** Where operators go: the graph, or the body of a loop. Constants always go in the graph. */
  private GraphProto.Builder scope = graph;

  private final OnnxTensors tensors = new OnnxTensors(this);
  private int names;

  /**
   * An input of float rows, any number of them. Its tensor has two, so that it does not broadcast.
   */
  public Tensor input(String name, int width) {
    graph.addInput(batch(name, width));
    Tensor input = Tensor.input(2, width);
    tensors.bind(input, new OnnxValue(this, name));
    return input;
  }

  /** Adds a dense description. */
  public OnnxValue add(Tensor tensor) {
    return tensors.value(tensor);
  }

  /** A scalar. */
  public OnnxValue constant(double value) {
    return constant(List.of(), new float[] {(float) value});
  }

  /** A scalar in double. */
  OnnxValue number(double value) {
    return constant(value).asDoubles();
  }

  /** A vector, which is broadcast over rows. */
  public OnnxValue constant(float[] vector) {
    return constant(List.of((long) vector.length), vector);
  }

  /** A matrix. */
  public OnnxValue constant(float[][] matrix) {
    return constant(List.of((long) matrix.length, (long) matrix[0].length), matrix);
  }

  /** A vector of indices. */
  public OnnxValue indices(int... indices) {
    return add(
        TensorProto.newBuilder()
            .setDataType(DataType.INT64_VALUE)
            .addDims(indices.length)
            .addAllInt64Data(Arrays.stream(indices).asLongStream().boxed().toList()));
  }

  /**
   * Applies an operator that has so many results. An attribute is a Float, an Integer or a list of
   * integers.
   */
  List<OnnxValue> node(
      String operator, Map<String, ?> attributes, int results, List<OnnxValue> inputs) {
    String name = operator + "_" + names++;
    NodeProto.Builder node = scope.addNodeBuilder().setName(name).setOpType(operator);
    inputs.forEach(input -> node.addInput(input.name()));
    for (int result = 0; result < results; result++) {
      node.addOutput(result == 0 ? name : name + "_" + result);
    }
    new TreeMap<>(attributes)
        .forEach((key, value) -> set(node.addAttributeBuilder().setName(key), value));
    return node.getOutputList().stream().map(output -> new OnnxValue(this, output)).toList();
  }

  /**
   * Runs a body at most so many times, and returns the last values of its variables, which are
   * doubles.
   *
   * @param body takes the number of the trip and the variables; gives values of which one is
   *     positive if it is to go on, followed by the variables' next values
   */
  List<OnnxValue> loop(
      int trips,
      List<OnnxValue> start,
      BiFunction<OnnxValue, List<OnnxValue>, List<OnnxValue>> body) {
    GraphProto.Builder outer = scope;
    String name = "body_" + names++;
    GraphProto.Builder inner = GraphProto.newBuilder().setName(name);
    inner.addInput(scalar(name + "_trip", DataType.INT64));
    inner.addInput(scalar(name + "_running", DataType.BOOL));
    List<OnnxValue> variables =
        IntStream.range(0, start.size())
            .mapToObj(i -> new OnnxValue(this, name + "_" + i))
            .toList();
    variables.forEach(variable -> inner.addInput(tensor(variable.name(), DataType.DOUBLE)));
    scope = inner;
    List<OnnxValue> results =
        body.apply(new OnnxValue(this, name + "_trip").asDoubles(), variables);
    OnnxValue largest = results.get(0).apply("ReduceMax", Map.of("keepdims", 0));
    inner.addOutput(scalar(largest.apply("Greater", number(0)).name(), DataType.BOOL));
    for (OnnxValue result : results.subList(1, results.size())) {
      inner.addOutput(tensor(result.apply("Identity").name(), DataType.DOUBLE));
    }
    scope = outer;
    List<OnnxValue> inputs = new ArrayList<>();
    inputs.add(add(TensorProto.newBuilder().setDataType(DataType.INT64_VALUE).addInt64Data(trips)));
    inputs.add(add(TensorProto.newBuilder().setDataType(DataType.BOOL_VALUE).addInt32Data(1)));
    inputs.addAll(start);
    return node("Loop", Map.of("body", inner.build()), start.size(), inputs);
  }

  /** Ends the graph with its output. */
  public GraphProto finish(OnnxValue result, String name, int width) {
    graph
        .addNodeBuilder()
        .setName(name)
        .setOpType("Identity")
        .addInput(result.name())
        .addOutput(name);
    return graph.addOutput(batch(name, width)).build();
  }

  OnnxValue constant(List<Long> shape, float[]... rows) {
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

  private OnnxValue add(TensorProto.Builder tensor) {
    String name = "constant_" + graph.getInitializerCount();
    graph.addInitializer(tensor.setName(name));
    return new OnnxValue(this, name);
  }

  private static void set(AttributeProto.Builder attribute, Object value) {
    if (value instanceof Float number) {
      attribute.setType(AttributeType.FLOAT).setF(number);
    } else if (value instanceof GraphProto body) {
      attribute.setType(AttributeType.GRAPH).setG(body);
    } else if (value instanceof Integer number) {
      attribute.setType(AttributeType.INT).setI(number);
    } else {
      attribute.setType(AttributeType.INTS);
      ((List<?>) value).forEach(item -> attribute.addInts((Integer) item));
    }
  }

  private static ValueInfoProto.Builder tensor(String name, DataType type) {
    ValueInfoProto.Builder info = ValueInfoProto.newBuilder().setName(name);
    info.getTypeBuilder().getTensorTypeBuilder().setElemType(type.getNumber());
    return info;
  }

  private static ValueInfoProto.Builder scalar(String name, DataType type) {
    ValueInfoProto.Builder info = tensor(name, type);
    info.getTypeBuilder().getTensorTypeBuilder().setShape(TensorShapeProto.getDefaultInstance());
    return info;
  }

  private static ValueInfoProto batch(String name, int width) {
    ValueInfoProto.Builder info = tensor(name, DataType.FLOAT);
    var shape = info.getTypeBuilder().getTensorTypeBuilder().getShapeBuilder();
    shape.addDimBuilder().setDimParam("batch");
    shape.addDimBuilder().setDimValue(width);
    return info.build();
  }
}
