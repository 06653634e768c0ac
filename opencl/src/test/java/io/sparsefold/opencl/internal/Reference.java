package io.sparsefold.opencl.internal;

import io.sparsefold.models.internal.tensor.Tensor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The definition of each operation, value by value in double precision. */
final class Reference {
  private final Map<Tensor, double[]> known = new HashMap<>();

  Reference(Map<Tensor, float[]> inputs) {
    inputs.forEach((tensor, values) -> known.put(tensor, widened(values)));
  }

  /** A tensor's values, row by row. */
  double[] of(Tensor result) {
    for (Tensor tensor : Tensor.order(List.of(result), it -> it.operands)) {
      known.computeIfAbsent(
          tensor,
          it ->
              IntStream.range(0, it.size())
                  .mapToDouble(i -> value(it, i / it.columns, i % it.columns))
                  .toArray());
    }
    return known.get(result);
  }

  private double value(Tensor tensor, int r, int c) {
    List<Tensor> in = tensor.operands;
    Tensor a = in.isEmpty() ? null : in.get(0);
    Tensor b = in.size() < 2 ? null : in.get(1);
    return switch (tensor.operation) {
      case INPUT -> throw new IllegalArgumentException("an input has no values");
      case CONSTANT -> tensor.values[r * tensor.columns + c];
      case NUMBER -> tensor.number();
      case ADD -> at(a, r, c) + at(b, r, c);
      case SUBTRACT -> at(a, r, c) - at(b, r, c);
      case MULTIPLY -> at(a, r, c) * at(b, r, c);
      case DIVIDE -> at(a, r, c) / at(b, r, c);
      case MIN -> Math.min(at(a, r, c), at(b, r, c));
      case MAX -> Math.max(at(a, r, c), at(b, r, c));
      case ABS -> Math.abs(at(a, r, c));
      case SIGN -> Math.signum(at(a, r, c));
      case POSITIVE -> at(a, r, c) > 0 ? 1 : 0;
      case SQRT -> Math.sqrt(at(a, r, c));
      case EXP -> Math.exp(at(a, r, c));
      case LOG -> Math.log(at(a, r, c));
      case PRODUCT -> sum(a.columns, k -> at(a, r, k) * at(b, k, c));
      case PRODUCT_NT -> sum(a.columns, k -> at(a, r, k) * at(b, c, k));
      case PRODUCT_TN -> sum(a.rows, k -> at(a, k, r) * at(b, k, c));
      case DOT -> sum(a.size(), k -> known.get(a)[k] * known.get(b)[k]);
      case MIX -> throw new IllegalArgumentException("only an export has it");
      case SUM ->
          tensor.columns == 1 ? sum(a.columns, k -> at(a, r, k)) : sum(a.rows, k -> at(a, k, c));
      case LARGEST ->
          IntStream.range(0, a.columns).mapToDouble(k -> at(a, r, k)).max().orElseThrow();
      case MEAN -> sum(a.columns, k -> at(a, r, k)) / a.columns;
      case LENGTH -> Math.sqrt(sum(a.columns, k -> at(a, r, k) * at(a, r, k)));
      case RESHAPE -> known.get(a)[r * tensor.columns + c];
      case SLICE -> at(a, r, tensor.indices.get(0) + c);
      case GATHER -> at(a, r, tensor.indices.get(c));
      case JOIN -> {
        int part = 0;
        int rest = c;
        while (rest >= in.get(part).size()) {
          rest -= in.get(part++).size();
        }
        yield known.get(in.get(part))[rest];
      }
    };
  }

  private double at(Tensor tensor, int r, int c) {
    return known
        .get(tensor)[(tensor.rows == 1 ? 0 : r) * tensor.columns + (tensor.columns == 1 ? 0 : c)];
  }

  private static double sum(int count, IntToDoubleFunction term) {
    return IntStream.range(0, count).mapToDouble(term).sum();
  }

  private static double[] widened(float[] values) {
    return IntStream.range(0, values.length).mapToDouble(i -> values[i]).toArray();
  }
}
