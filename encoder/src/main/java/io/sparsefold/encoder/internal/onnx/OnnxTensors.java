package io.sparsefold.encoder.internal.onnx;

import io.sparsefold.models.internal.tensor.Operation;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Tensors as ONNX operators. What follows from constants alone is left for a runtime to work out as
 * it loads, so the file holds each matrix once.
 */
final class OnnxTensors {
  private final OnnxGraph graph;
  private final Map<Tensor, OnnxValue> values = new HashMap<>();

  OnnxTensors(OnnxGraph graph) {
    this.graph = graph;
  }

  /** Says which value an input is. */
  void bind(Tensor input, OnnxValue value) {
    values.put(input, value);
  }

  /** Adds a tensor, if it is not there yet. */
  OnnxValue value(Tensor tensor) {
    OnnxValue value = values.get(tensor);
    if (value == null) {
      value = add(tensor);
      values.put(tensor, value);
    }
    return value;
  }

  private OnnxValue add(Tensor tensor) {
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
              ? value(a.operands.get(0)).apply("Clip", value(a.operands.get(1)), value(b))
              : apply("Min", tensor);
      case MAX -> b.known() == 0 ? value(a).apply("Relu") : apply("Max", tensor);
      case ABS -> apply("Abs", tensor);
      case SIGN -> apply("Sign", tensor);
      case POSITIVE -> isPositive(a).asFloats();
      case SQRT -> apply("Sqrt", tensor);
      case EXP -> apply("Exp", tensor);
      case LOG -> apply("Log", tensor);
      case PRODUCT -> apply("MatMul", tensor);
      case PRODUCT_NT -> value(a).apply("Gemm", Map.of("transB", 1), value(b));
      case MIX -> mix(a.values, tensor.operands.subList(1, tensor.operands.size()));
      case SUM -> value(a).sum(tensor.columns == 1 ? 1 : 0);
      case LARGEST -> value(a).max(1);
      case MEAN -> inDouble("ReduceMean", a).asFloats();
      case LENGTH -> // Older runtimes have no ReduceL2 in double.
          inDouble("ReduceSumSquare", a).apply("Sqrt").asFloats();
      case RESHAPE -> value(a).apply("Reshape", graph.indices(-1, tensor.columns));
      case SLICE -> value(a).slice(1, tensor.start(), tensor.start() + tensor.columns);
      case GATHER ->
          value(a)
              .inRows("Gather", graph.indices(tensor.indices.stream().mapToInt(i -> i).toArray()));
      case INPUT, NUMBER, PRODUCT_TN, DOT, JOIN ->
          throw new IllegalArgumentException(tensor.operation + " serves only training");
    };
  }

  /** A product and a sum are one operator, and so is the choice (x − b)·[c > 0] + b. */
  private OnnxValue plus(Tensor a, Tensor b) {
    if (a.operation == Operation.PRODUCT) {
      return value(a.operands.get(0)).apply("Gemm", value(a.operands.get(1)), value(b));
    }
    if (a.operation == Operation.MULTIPLY) {
      Tensor step = a.operands.get(0);
      Tensor mask = a.operands.get(1);
      if (step.operation == Operation.SUBTRACT
          && step.operands.get(1) == b
          && mask.operation == Operation.POSITIVE) {
        return isPositive(mask.operands.get(0))
            .apply("Where", value(step.operands.get(0)), value(b));
      }
    }
    return value(a).apply("Add", value(b));
  }

  private OnnxValue isPositive(Tensor tensor) {
    return tensor.operation == Operation.SUBTRACT
        ? apply("Greater", tensor)
        : value(tensor).apply("Greater", graph.constant(0));
  }

  /**
   * Terms that are zero are left out. The gains on z and on a product zS become one matrix, and the
   * largest other gain is taken out of the sum, since Gemm applies it for free.
   */
  private OnnxValue mix(float[] gains, List<Tensor> tensors) {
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
      return terms.isEmpty() ? times(0, value(tensors.get(0))) : sum(terms, 1);
    }
    OnnxValue matrix = value(product.operands.get(1));
    OnnxValue scaled = times(Objects.requireNonNull(terms.remove(product)), matrix);
    Float own = terms.remove(product.operands.get(0));
    OnnxValue merged =
        own == null ? scaled : scaled.apply("Add", times(own, matrix.apply("EyeLike")));
    OnnxValue left = value(product.operands.get(0));
    return terms.values().stream()
        .max(Comparator.comparingDouble(Math::abs))
        .map(common -> left.apply("Gemm", Map.of("beta", common), merged, sum(terms, common)))
        .orElseGet(() -> left.apply("MatMul", merged));
  }

  private OnnxValue sum(Map<Tensor, Float> terms, float divisor) {
    return terms.entrySet().stream()
        .map(term -> times(term.getValue() / divisor, value(term.getKey())))
        .reduce((a, b) -> a.apply("Add", b))
        .orElseThrow();
  }

  private OnnxValue times(float gain, OnnxValue tensor) {
    return gain == 1 ? tensor : tensor.apply("Mul", graph.constant(gain));
  }

  /**
   * In float, a flat row would keep a residue that scaling blows up, and squares could overflow.
   */
  private OnnxValue inDouble(String operator, Tensor rows) {
    return value(rows).asDoubles().reduce(operator, 1);
  }

  private OnnxValue apply(String operator, Tensor tensor) {
    return graph
        .node(operator, Map.of(), 1, tensor.operands.stream().map(this::value).toList())
        .get(0);
  }
}
