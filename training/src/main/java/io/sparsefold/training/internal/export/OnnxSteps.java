package io.sparsefold.training.internal.export;

import io.sparsefold.encoder.internal.OnnxGraph;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.Step;
import io.sparsefold.models.internal.preprocessing.TensorOps;
import java.util.Map;
import onnx.Onnx.TensorProto.DataType;

/**
 * Preprocessing as ONNX operators. A row's mean and length are summed in double, as in the runtime:
 * in float, a flat row would keep a residue that scaling then blows up, and squares could overflow.
 */
record OnnxSteps(OnnxGraph graph) implements TensorOps {
  /** Adds every step, and returns the prepared rows. */
  static String add(OnnxGraph graph, Preprocessing preprocessing, String raw) {
    String rows = raw;
    int width = preprocessing.inputWidth();
    for (Step step : preprocessing.steps()) {
      rows = step.export(new OnnxSteps(graph), rows, width);
      width = step.outputWidth(width);
    }
    return rows;
  }

  @Override
  public String constant(float[] vector) {
    return graph.constant(vector);
  }

  @Override
  public String elementwise(String operator, String a, String b) {
    return graph.apply(operator, a, b);
  }

  @Override
  public String reduce(String operator, String rows) {
    return graph.cast(graph.reduce(operator, graph.cast(rows, DataType.DOUBLE)), DataType.FLOAT);
  }

  @Override
  public String gather(String rows, int[] columns) {
    return graph.apply("Gather", Map.of("axis", 1), rows, graph.constant(columns));
  }

  @Override
  public String project(String rows, float[][] matrix) {
    return graph.apply("Gemm", Map.of("transB", 1), rows, graph.constant(matrix));
  }
}
