package io.sparsefold.encoder.internal.onnx;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import onnx.Onnx.TensorProto.DataType;

/**
 * A tensor in an ONNX graph. Its first axis is the batch. The arithmetic here broadcasts, and is
 * for doubles, in which indices and truth values (0 or 1) are held too.
 */
public record OnnxValue(OnnxGraph graph, String name) {
  /** Applies an operator to this value and any others. */
  OnnxValue apply(String operator, OnnxValue... others) {
    return apply(operator, Map.of(), others);
  }

  OnnxValue apply(String operator, Map<String, ?> attributes, OnnxValue... others) {
    List<OnnxValue> inputs = Stream.concat(Stream.of(this), Stream.of(others)).toList();
    return graph.node(operator, attributes, 1, inputs).get(0);
  }

  /** Applies an operator that works along each row, such as a choice of its values. */
  OnnxValue inRows(String operator, OnnxValue... others) {
    return apply(operator, Map.of("axis", 1), others);
  }

  /** A run of the rows or of the columns. */
  OnnxValue slice(int axis, int from, int to) {
    return apply("Slice", graph.indices(from), graph.indices(to), graph.indices(axis));
  }

  /** Applies a reduction along an axis, which stays, with length 1. */
  OnnxValue reduce(String operator, int axis) {
    return apply(operator, Map.of("axes", List.of(axis)));
  }

  /** The same for the sum, which takes its axis in another way. */
  OnnxValue sum(int axis) {
    return apply("ReduceSum", graph.indices(axis));
  }

  OnnxValue max(int axis) {
    return reduce("ReduceMax", axis);
  }

  OnnxValue withAxis(int axis) {
    return apply("Unsqueeze", graph.indices(axis));
  }

  OnnxValue withoutAxis(int axis) {
    return apply("Squeeze", graph.indices(axis));
  }

  OnnxValue plus(OnnxValue other) {
    return apply("Add", other);
  }

  OnnxValue plus(double number) {
    return plus(graph.number(number));
  }

  OnnxValue minus(OnnxValue other) {
    return apply("Sub", other);
  }

  OnnxValue times(OnnxValue other) {
    return apply("Mul", other);
  }

  OnnxValue times(double number) {
    return times(graph.number(number));
  }

  OnnxValue over(OnnxValue other) {
    return apply("Div", other);
  }

  OnnxValue above(OnnxValue other) {
    return apply("Greater", other).asDoubles();
  }

  OnnxValue above(double number) {
    return above(graph.number(number));
  }

  OnnxValue equalTo(OnnxValue other) {
    return asIndices().apply("Equal", other.asIndices()).asDoubles();
  }

  OnnxValue not() {
    return graph.number(1).minus(this);
  }

  /** One over the value where a condition holds, and 0 elsewhere. */
  OnnxValue inverseWhere(OnnxValue condition) {
    return condition.over(times(condition).plus(condition.not()));
  }

  /** Each of a batch of matrices times its vector. */
  OnnxValue timesColumn(OnnxValue vectors) {
    return apply("MatMul", vectors.withAxis(2)).withoutAxis(2);
  }

  /** The entries of a table that these indices pick. */
  OnnxValue lookUp(OnnxValue table) {
    return table.apply("Gather", asIndices()).asDoubles();
  }

  OnnxValue asIndices() {
    return apply("Cast", Map.of("to", DataType.INT64_VALUE));
  }

  OnnxValue asFloats() {
    return apply("Cast", Map.of("to", DataType.FLOAT_VALUE));
  }

  OnnxValue asDoubles() {
    return apply("Cast", Map.of("to", DataType.DOUBLE_VALUE));
  }
}
