package io.sparsefold.training.internal.export;

import io.sparsefold.models.internal.runtime.DeepSrscCell;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.function.UnaryOperator;

/** The networks that repeat z ← activation(xW + zS), as ONNX operators. */
final class OnnxIterations {
  private OnnxIterations() {}

  /** Adds the layers of {@link io.sparsefold.models.internal.runtime.ListaCell}. */
  static void lista(OnnxGraph graph, Weights weights, String drive) {
    float[] upper = weights.matrix("theta").row(0);
    float[] lower = new float[upper.length];
    for (int atom = 0; atom < upper.length; atom++) {
      upper[atom] = Math.max(0, upper[atom]);
      lower[atom] = -upper[atom];
    }
    String ceiling = graph.constant(upper);
    if (weights.spec().nonNegative()) {
      repeat(graph, weights, graph.apply("Sub", drive, ceiling), v -> graph.apply("Relu", v));
      return;
    }
    String floor = graph.constant(lower);
    repeat(
        graph,
        weights,
        drive,
        v -> graph.apply("Sub", v, graph.apply("Min", graph.apply("Max", v, floor), ceiling)));
  }

  /** Adds the layers of {@link DeepSrscCell}. */
  static void deepSrsc(OnnxGraph graph, Weights weights, String drive, String votes) {
    NetworkSpec spec = weights.spec();
    double lipschitz = StrictMath.exp(weights.matrix("logL").row(0)[0]);
    double threshold = spec.lambda() / lipschitz;
    String zero = graph.constant(0);
    String ceiling = graph.constant(threshold);
    String against = graph.apply("Sqrt", graph.apply("Relu", votes));
    String barrier = graph.constant(Math.sqrt(2 * spec.gamma() / lipschitz));
    String bar = graph.apply("Add", graph.apply("Mul", against, barrier), ceiling);
    String inFavor = graph.apply("Less", votes, zero);
    String otherwise = graph.apply("Where", inFavor, graph.constant(DeepSrscCell.EPSILON), zero);
    UnaryOperator<String> magnitude;
    UnaryOperator<String> shrinkage;
    if (spec.nonNegative()) {
      magnitude = v -> v;
      shrinkage = v -> ceiling;
    } else {
      String floor = graph.constant(-threshold);
      magnitude = v -> graph.apply("Abs", v);
      shrinkage = v -> graph.apply("Clip", v, floor, ceiling);
    }
    repeat(
        graph,
        weights,
        drive,
        v ->
            graph.apply(
                "Where",
                graph.apply("Greater", magnitude.apply(v), bar),
                graph.apply("Sub", v, shrinkage.apply(v)),
                otherwise));
  }

  private static void repeat(
      OnnxGraph graph, Weights weights, String drive, UnaryOperator<String> activation) {
    int layers = weights.spec().layers();
    String codes = activation.apply(drive);
    if (layers > 1) {
      String recurrent = graph.constant(weights.matrix("S").array());
      for (int layer = 1; layer < layers; layer++) {
        codes = activation.apply(graph.apply("Gemm", codes, recurrent, drive));
      }
    }
  }
}
