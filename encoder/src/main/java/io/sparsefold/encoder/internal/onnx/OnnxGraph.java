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

/** An ONNX graph under construction. Tensors are known by the names that its methods return. */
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
    tensors.bind(input, name);
    return input;
  }

  /** Adds a dense description. */
  public String add(Tensor tensor) {
    return tensors.name(tensor);
  }

  /** A scalar. */
  public String constant(double value) {
    return constant(List.of(), new float[] {(float) value});
  }

  /** A vector, which is broadcast over rows. */
  public String constant(float[] vector) {
    return constant(List.of((long) vector.length), vector);
  }

  /** A matrix. */
  public String constant(float[][] matrix) {
    return constant(List.of((long) matrix.length, (long) matrix[0].length), matrix);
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
    return apply(operator, attributes, 1, inputs).get(0);
  }

  /** Applies an operator that has so many results. */
  public List<String> apply(
      String operator, Map<String, ?> attributes, int results, String... inputs) {
    String name = operator + "_" + names++;
    NodeProto.Builder node = scope.addNodeBuilder().setName(name).setOpType(operator);
    node.addAllInput(List.of(inputs));
    for (int result = 0; result < results; result++) {
      node.addOutput(result == 0 ? name : name + "_" + result);
    }
    new TreeMap<>(attributes)
        .forEach((key, value) -> set(node.addAttributeBuilder().setName(key), value));
    return List.copyOf(node.getOutputList());
  }

  /**
   * Runs a body at most so many times, and returns the last values of its variables, which are
   * tensors of doubles.
   *
   * @param body takes the number of the trip and the variables; gives a boolean scalar that says
   *     whether to go on, followed by the variables' next values
   */
  public List<String> loop(
      int trips, List<String> start, BiFunction<String, List<String>, List<String>> body) {
    GraphProto.Builder outer = scope;
    GraphProto.Builder inner = GraphProto.newBuilder().setName("body_" + names++);
    String trip = inner.getName() + "_trip";
    inner.addInput(scalar(trip, DataType.INT64));
    inner.addInput(scalar(inner.getName() + "_running", DataType.BOOL));
    List<String> variables =
        IntStream.range(0, start.size()).mapToObj(i -> inner.getName() + "_" + i).toList();
    variables.forEach(variable -> inner.addInput(tensor(variable, DataType.DOUBLE)));
    scope = inner;
    List<String> results = body.apply(trip, variables);
    inner.addOutput(scalar(results.get(0), DataType.BOOL));
    for (String result : results.subList(1, results.size())) {
      inner.addOutput(tensor(apply("Identity", result), DataType.DOUBLE));
    }
    scope = outer;
    List<String> inputs = new ArrayList<>();
    inputs.add(add(TensorProto.newBuilder().setDataType(DataType.INT64_VALUE).addInt64Data(trips)));
    inputs.add(add(TensorProto.newBuilder().setDataType(DataType.BOOL_VALUE).addInt32Data(1)));
    inputs.addAll(start);
    return apply(
        "Loop", Map.of("body", inner.build()), start.size(), inputs.toArray(String[]::new));
  }

  /** Applies a reduction to each row, giving a column. */
  public String reduce(String operator, String rows) {
    return apply(operator, Map.of("axes", List.of(1)), rows);
  }

  /** Converts to another number type. */
  public String cast(String tensor, DataType type) {
    return apply("Cast", Map.of("to", type.getNumber()), tensor);
  }

  /** A run of the rows or of the columns. A negative place counts from the end. */
  public String slice(String tensor, int axis, int from, int to) {
    return apply(
        "Slice",
        tensor,
        constant(new int[] {from}),
        constant(new int[] {to}),
        constant(new int[] {axis}));
  }

  /** Ends the graph with its output. */
  public GraphProto finish(String result, String name, int width) {
    graph.addNodeBuilder().setName(name).setOpType("Identity").addInput(result).addOutput(name);
    return graph.addOutput(batch(name, width)).build();
  }

  String constant(List<Long> shape, float[]... rows) {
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
