package io.sparsefold.encoder.internal.dense;

import io.sparsefold.models.internal.tensor.Operation;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Reverse-mode differentiation. A gradient is one more tensor, so a backend knows nothing of it.
 */
public final class Gradients {
  private Gradients() {}

  /** The gradients of some tensors, given that of a result. */
  public static List<Tensor> of(Tensor result, Tensor seed, Collection<Tensor> wanted) {
    List<Tensor> order = Tensor.order(List.of(result), Gradients::sources);
    Map<Tensor, Tensor> sums = new HashMap<>(Map.of(result, seed));
    Set<Tensor> needed = new HashSet<>(wanted);
    order.stream()
        .filter(it -> sources(it).stream().anyMatch(needed::contains))
        .forEachOrdered(needed::add);
    for (int at = order.size() - 1; at >= 0; at--) {
      Tensor tensor = order.get(at);
      Tensor gradient = sums.get(tensor);
      List<Tensor> sources = sources(tensor);
      if (gradient != null && !wanted.contains(tensor)) {
        Tensor.Derivative own = tensor.derivative();
        List<Tensor> parts = own == null ? List.of() : own.rule().apply(gradient);
        for (int i = 0; i < sources.size(); i++) {
          if (needed.contains(sources.get(i))) {
            Tensor part = own == null ? through(tensor, i, gradient) : parts.get(i);
            sums.merge(sources.get(i), summedTo(sources.get(i), part), Tensor::plus);
          }
        }
      }
    }
    return wanted.stream()
        .map(it -> sums.computeIfAbsent(it, unused -> Tensor.filled(it.rows, it.columns, 0)))
        .toList();
  }

  private static List<Tensor> sources(Tensor tensor) {
    Tensor.Derivative own = tensor.derivative();
    boolean step = tensor.operation == Operation.SIGN || tensor.operation == Operation.POSITIVE;
    return own != null ? own.sources() : step ? List.of() : tensor.operands;
  }

  /** An operand's part of a result's gradient g, before it is summed over any broadcast. */
  private static Tensor through(Tensor result, int operand, Tensor g) {
    List<Tensor> operands = result.operands;
    Tensor a = operands.get(0);
    Tensor b = operands.get(operands.size() - 1);
    boolean first = operand == 0;
    return switch (result.operation) {
      case ADD -> g;
      case SUBTRACT -> first ? g : g.times(-1);
      case MULTIPLY -> g.times(first ? b : a);
      case DIVIDE -> first ? g.over(b) : g.over(b).times(result).times(-1);
      case MIN, MAX -> {
        Tensor won =
            g.times((result.operation == Operation.MAX ? a.minus(b) : b.minus(a)).positive());
        yield first ? won : g.minus(won);
      }
      case ABS -> g.times(a.sign());
      case SQRT -> g.over(result.times(2));
      case EXP -> g.times(result);
      case LOG -> g.over(a);
      case PRODUCT -> first ? g.timesTransposed(b) : a.transposedTimes(g);
      case PRODUCT_NT ->
          first ? g.size() == 1 ? g.transposedTimes(b) : g.product(b) : g.transposedTimes(a);
      case PRODUCT_TN -> first ? b.timesTransposed(g) : a.product(g);
      case MIX ->
          first
              ? g.flat()
                  .timesTransposed(
                      Tensor.join(operands.subList(1, operands.size())).reshape(a.columns))
              : g.times(a.slice(operand - 1, operand));
      case SUM -> g.times(Tensor.filled(a.rows / g.rows, a.columns / g.columns, 1));
      case MEAN -> g.times(Tensor.filled(1, a.columns, 1)).over(Tensor.of(a.columns));
      case LARGEST -> atLargest(a, result).times(g);
      case LENGTH -> a.over(result.max(Float.MIN_NORMAL)).times(g);
      case RESHAPE -> g.reshape(a.rows);
      case SLICE ->
          scattered(
              g, IntStream.range(0, g.columns).map(i -> i + result.indices().get(0)), a.columns);
      case GATHER -> scattered(g, result.indices().stream().mapToInt(i -> i), a.columns);
      case JOIN -> {
        int from = operands.stream().limit(operand).mapToInt(Tensor::size).sum();
        yield g.slice(from, from + operands.get(operand).size());
      }
      case INPUT, CONSTANT, NUMBER, SIGN, POSITIVE -> throw new AssertionError("it has no sources");
    };
  }

  /** The slope of each row's largest value, which equal values share. */
  public static Tensor atLargest(Tensor values, Tensor largest) {
    Tensor marks = values.minus(largest).sign().plus(1);
    return marks.over(marks.rowSums());
  }

  /** Puts columns in their places among so many, and zeros in the others. */
  public static Tensor scattered(Tensor values, IntStream chosen, int width) {
    int[] places = chosen.toArray();
    int[] sources = new int[width];
    float[] filled = new float[width];
    for (int i = 0; i < places.length; i++) {
      sources[places[i]] = i;
      filled[places[i]] = 1;
    }
    Tensor spread = values.gather(Arrays.stream(sources));
    return places.length == width ? spread : spread.times(Tensor.of(filled));
  }

  private static Tensor summedTo(Tensor shape, Tensor gradient) {
    Tensor narrow = shape.columns == 1 ? gradient.rowSums() : gradient;
    return shape.rows == 1 ? narrow.columnSums() : narrow;
  }
}
