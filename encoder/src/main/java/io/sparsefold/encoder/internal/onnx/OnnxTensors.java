package io.sparsefold.encoder.internal.onnx;

import io.sparsefold.models.internal.tensor.Operation;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import onnx.Onnx.TensorProto.DataType;

/**
 * Tensors as ONNX operators. What follows from constants alone is left for a runtime to work out as
 * it loads, so the file holds each matrix once.
 */
final class OnnxTensors {
  private final OnnxGraph graph;
  private final Map<Tensor, String> names = new HashMap<>();

  OnnxTensors(OnnxGraph graph) {
    this.graph = graph;
  }

  /** Says what an input is called. */
  void bind(Tensor input, String name) {
    names.put(input, name);
  }

  /** Adds a tensor, if it is not there yet. */
  String name(Tensor tensor) {
    String name = names.get(tensor);
    if (name == null) {
      name = add(tensor);
      names.put(tensor, name);
    }
    return name;
  }

  private String add(Tensor tensor) {
    Tensor a = tensor.operands.isEmpty() ? tensor : tensor.operands.get(0);
    Tensor b = tensor.operands.size() < 2 ? a : tensor.operands.get(1);
    return switch (tensor.operation) {
      case CONSTANT ->
          graph.constant(
              tensor.size() == 1 ? List.of() : List.of((long) tensor.rows, (long) tensor.columns),
              tensor.values);
      case ADD -> plus(a, b);
      case SUBTRACT -> apply("Sub", tensor);
      case MULTIPLY -> apply("Mul", tensor);
      case DIVIDE -> apply("Div", tensor);
      case MIN ->
          a.operation == Operation.MAX && b.size() == 1 && a.operands.get(1).size() == 1
              ? graph.apply("Clip", name(a.operands.get(0)), name(a.operands.get(1)), name(b))
              : apply("Min", tensor);
      case MAX -> b.known() == 0 ? graph.apply("Relu", name(a)) : apply("Max", tensor);
      case ABS -> apply("Abs", tensor);
      case SIGN -> apply("Sign", tensor);
      case POSITIVE -> graph.cast(isPositive(a), DataType.FLOAT);
      case SQRT -> apply("Sqrt", tensor);
      case EXP -> apply("Exp", tensor);
      case LOG -> apply("Log", tensor);
      case PRODUCT -> apply("MatMul", tensor);
      case PRODUCT_NT -> graph.apply("Gemm", Map.of("transB", 1), name(a), name(b));
      case MIX -> mix(a.values, tensor.operands.subList(1, tensor.operands.size()));
      case SUM ->
          graph.apply(
              "ReduceSum", name(a), graph.constant(new int[] {tensor.columns == 1 ? 1 : 0}));
      case LARGEST -> graph.reduce("ReduceMax", name(a));
      case MEAN -> graph.cast(inDouble("ReduceMean", a), DataType.FLOAT);
      case LENGTH -> // Older runtimes have no ReduceL2 in double.
          graph.cast(graph.apply("Sqrt", inDouble("ReduceSumSquare", a)), DataType.FLOAT);
      case RESHAPE ->
          graph.apply("Reshape", name(a), graph.constant(new int[] {-1, tensor.columns}));
      case SLICE -> graph.slice(name(a), 1, tensor.start(), tensor.start() + tensor.columns);
      case GATHER ->
          graph.apply(
              "Gather",
              Map.of("axis", 1),
              name(a),
              graph.constant(tensor.indices.stream().mapToInt(i -> i).toArray()));
      case INPUT, NUMBER, PRODUCT_TN, DOT, JOIN ->
          throw new IllegalArgumentException(tensor.operation + " serves only training");
    };
  }

  /** A product and a sum are one operator, and so is the choice (x − b)·[c > 0] + b. */
  private String plus(Tensor a, Tensor b) {
    if (a.operation == Operation.PRODUCT) {
      return graph.apply("Gemm", name(a.operands.get(0)), name(a.operands.get(1)), name(b));
    }
    if (a.operation == Operation.MULTIPLY) {
      Tensor step = a.operands.get(0);
      Tensor mask = a.operands.get(1);
      if (step.operation == Operation.SUBTRACT
          && step.operands.get(1) == b
          && mask.operation == Operation.POSITIVE) {
        return graph.apply(
            "Where", isPositive(mask.operands.get(0)), name(step.operands.get(0)), name(b));
      }
    }
    return graph.apply("Add", name(a), name(b));
  }

  private String isPositive(Tensor tensor) {
    return tensor.operation == Operation.SUBTRACT
        ? apply("Greater", tensor)
        : graph.apply("Greater", name(tensor), graph.constant(0));
  }

  /**
   * Terms that are zero are left out. The gains on z and on a product zS become one matrix, and the
   * largest other gain is taken out of the sum, since Gemm applies it for free.
   */
  private String mix(float[] gains, List<Tensor> tensors) {
    Map<Tensor, Float> terms = new LinkedHashMap<>();
    for (int i = 0; i < gains.length; i++) {
      if (gains[i] != 0 && !tensors.get(i).isZero()) {
        terms.merge(tensors.get(i), gains[i], Float::sum);
      }
    }
    Tensor product =
        terms.keySet().stream()
            .filter(it -> it.operation == Operation.PRODUCT)
            .findFirst()
            .orElse(null);
    if (product == null) {
      return terms.isEmpty() ? times(0, name(tensors.get(0))) : sum(terms, 1);
    }
    String matrix = name(product.operands.get(1));
    String scaled = times(Objects.requireNonNull(terms.remove(product)), matrix);
    Float own = terms.remove(product.operands.get(0));
    String merged =
        own == null
            ? scaled
            : graph.apply("Add", scaled, times(own, graph.apply("EyeLike", matrix)));
    String left = name(product.operands.get(0));
    return terms.values().stream()
        .max(Comparator.comparingDouble(Math::abs))
        .map(
            common -> graph.apply("Gemm", Map.of("beta", common), left, merged, sum(terms, common)))
        .orElseGet(() -> graph.apply("MatMul", left, merged));
  }

  private String sum(Map<Tensor, Float> terms, float divisor) {
    return terms.entrySet().stream()
        .map(term -> times(term.getValue() / divisor, name(term.getKey())))
        .reduce((a, b) -> graph.apply("Add", a, b))
        .orElseThrow();
  }

  private String times(float gain, String tensor) {
    return gain == 1 ? tensor : graph.apply("Mul", tensor, graph.constant(gain));
  }

  /**
   * In float, a flat row would keep a residue that scaling blows up, and squares could overflow.
   */
  private String inDouble(String operator, Tensor rows) {
    return graph.reduce(operator, graph.cast(name(rows), DataType.DOUBLE));
  }

  private String apply(String operator, Tensor tensor) {
    return graph.apply(operator, tensor.operands.stream().map(this::name).toArray(String[]::new));
  }
}
