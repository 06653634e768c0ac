package io.sparsefold.training.internal.export;

import io.sparsefold.core.internal.preprocessing.Preprocessing;
import io.sparsefold.core.internal.preprocessing.Step;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import onnx.Onnx.TensorProto.DataType;

/**
 * Preprocessing as ONNX operators. A row's mean and length are summed in double, as in the runtime:
 * in float, a flat row would keep a residue that scaling then blows up, and squares could overflow.
 */
final class OnnxSteps {
  private OnnxSteps() {}

  /** Adds every step, and returns the prepared rows. */
  static String add(OnnxGraph graph, Preprocessing preprocessing, String raw) {
    String rows = raw;
    int width = preprocessing.inputWidth();
    for (Step step : preprocessing.steps()) {
      rows = add(graph, step, rows, width);
      width = step.outputWidth(width);
    }
    return rows;
  }

  private static String add(OnnxGraph graph, Step step, String rows, int width) {
    if (step instanceof Step.Ignore ignore) {
      int[] kept =
          IntStream.range(0, width)
              .filter(column -> Arrays.binarySearch(ignore.columns(), column) < 0)
              .toArray();
      return graph.apply("Gather", Map.of("axis", 1), rows, graph.constant(kept));
    } else if (step instanceof Step.CenterRow) {
      return graph.apply("Sub", rows, reduceInDouble(graph, "ReduceMean", rows));
    } else if (step instanceof Step.CenterColumns center) {
      return graph.apply("Sub", rows, graph.constant(center.means()));
    } else if (step instanceof Step.ScaleColumns scale) {
      return graph.apply("Mul", rows, graph.constant(scale.factors()));
    } else if (step instanceof Step.Project project) {
      String components = graph.constant(project.components().array());
      return graph.apply("Gemm", Map.of("transB", 1), rows, components);
    } else if (step instanceof Step.UnitLength) {
      String length = reduceInDouble(graph, "ReduceL2", rows);
      return graph.apply("Div", rows, graph.apply("Max", length, graph.constant(Float.MIN_NORMAL)));
    }
    throw new IllegalStateException("no ONNX form for " + step);
  }

  private static String reduceInDouble(OnnxGraph graph, String operator, String rows) {
    return graph.cast(graph.reduce(operator, graph.cast(rows, DataType.DOUBLE)), DataType.FLOAT);
  }
}
