package io.sparsefold.encoder.internal.shortlist;

import io.sparsefold.encoder.internal.onnx.OnnxGraph;
import java.util.List;
import java.util.Map;
import onnx.Onnx.TensorProto.DataType;

/**
 * A tensor of doubles in an ONNX graph, with arithmetic that broadcasts. Its first axis is the
 * batch. Indices and truth values are doubles too, the latter 0 or 1.
 */
record OnnxValue(OnnxGraph graph, String name) {
  static OnnxValue of(OnnxGraph graph, String tensor) {
    return new OnnxValue(graph, graph.cast(tensor, DataType.DOUBLE));
  }

  OnnxValue constant(double value) {
    return of(graph, graph.constant(value));
  }

  OnnxValue constant(float[] vector) {
    return of(graph, graph.constant(vector));
  }

  /** 0, 1 and so on. */
  OnnxValue range(int length) {
    float[] numbers = new float[length];
    for (int i = 0; i < length; i++) {
      numbers[i] = i;
    }
    return constant(numbers);
  }

  OnnxValue apply(String operator) {
    return new OnnxValue(graph, graph.apply(operator, name));
  }

  OnnxValue apply(String operator, OnnxValue other) {
    return new OnnxValue(graph, graph.apply(operator, name, other.name));
  }

  OnnxValue plus(OnnxValue other) {
    return apply("Add", other);
  }

  OnnxValue plus(double number) {
    return plus(constant(number));
  }

  OnnxValue minus(OnnxValue other) {
    return apply("Sub", other);
  }

  OnnxValue times(OnnxValue other) {
    return apply("Mul", other);
  }

  OnnxValue times(double number) {
    return times(constant(number));
  }

  OnnxValue over(OnnxValue other) {
    return apply("Div", other);
  }

  OnnxValue above(OnnxValue other) {
    return of(graph, graph.apply("Greater", name, other.name));
  }

  OnnxValue above(double number) {
    return above(constant(number));
  }

  OnnxValue equalTo(OnnxValue other) {
    return of(graph, graph.apply("Equal", asIndices(), other.asIndices()));
  }

  OnnxValue not() {
    return constant(1).minus(this);
  }

  /** One over the value where a condition holds, and 0 elsewhere. */
  OnnxValue inverseWhere(OnnxValue condition) {
    return condition.over(times(condition).plus(condition.not()));
  }

  /** The sum along an axis, which stays, with length 1. */
  OnnxValue sum(int axis) {
    return new OnnxValue(graph, graph.apply("ReduceSum", name, graph.constant(new int[] {axis})));
  }

  /** The largest value along an axis, which stays, with length 1. */
  OnnxValue max(int axis) {
    return new OnnxValue(graph, graph.apply("ReduceMax", Map.of("axes", List.of(axis)), name));
  }

  /** 1 at the first place of each row's largest value. */
  OnnxValue oneHotMax(int length) {
    return of(graph, graph.apply("ArgMax", Map.of("axis", 1), name)).equalTo(range(length));
  }

  /** Whether any value is positive, as a boolean scalar. */
  String any() {
    String largest = graph.apply("ReduceMax", Map.of("keepdims", 0), name);
    return graph.apply("Greater", largest, constant(0).name);
  }

  OnnxValue withAxis(int axis) {
    return new OnnxValue(graph, graph.apply("Unsqueeze", name, graph.constant(new int[] {axis})));
  }

  OnnxValue withoutAxis(int axis) {
    return new OnnxValue(graph, graph.apply("Squeeze", name, graph.constant(new int[] {axis})));
  }

  /** Each of a batch of matrices times its vector. */
  OnnxValue timesColumn(OnnxValue vectors) {
    return apply("MatMul", vectors.withAxis(2)).withoutAxis(2);
  }

  /** The entries of a table that these indices pick. */
  OnnxValue lookUp(String table) {
    return of(graph, graph.apply("Gather", table, asIndices()));
  }

  /** The column at a scalar index, which stays a column. */
  OnnxValue column(OnnxValue index) {
    return new OnnxValue(graph, graph.apply("Gather", Map.of("axis", 1), name, index.asIndices()))
        .withAxis(1);
  }

  /** Each row's values at its own indices. */
  OnnxValue gather(String indices) {
    return new OnnxValue(graph, graph.apply("GatherElements", Map.of("axis", 1), name, indices));
  }

  OnnxValue followedBy(OnnxValue other) {
    return new OnnxValue(graph, graph.apply("Concat", Map.of("axis", 1), name, other.name));
  }

  String asIndices() {
    return graph.cast(name, DataType.INT64);
  }

  String asFloats() {
    return graph.cast(name, DataType.FLOAT);
  }
}
