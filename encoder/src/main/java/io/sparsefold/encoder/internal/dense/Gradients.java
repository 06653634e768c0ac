package io.sparsefold.encoder.internal.dense;

import io.sparsefold.models.internal.tensor.Operation;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Reverse-mode differentiation. A gradient is one more tensor, so a backend knows nothing of it.
 */
public final class Gradients {
  private final Map<Tensor, Tensor> sums = new HashMap<>();

  /** The slices of each row whose gradients are complete. */
  private final Map<Tensor, List<Tensor>> slices = new HashMap<>();

  private Gradients() {}

  /** The gradients of some tensors, given that of a result. */
  public static List<Tensor> of(Tensor result, Tensor seed, Collection<Tensor> wanted) {
    List<Tensor> order = Tensor.order(List.of(result), Gradients::sources);
    Set<Tensor> needed = new HashSet<>(wanted);
    order.stream()
        .filter(it -> sources(it).stream().anyMatch(needed::contains))
        .forEachOrdered(needed::add);
    Gradients all = new Gradients();
    all.add(result, seed);
    for (int at = order.size() - 1; at >= 0; at--) {
      Tensor tensor = order.get(at);
      all.joinSlices(tensor);
      if (all.sums.containsKey(tensor) && !wanted.contains(tensor)) {
        all.passOn(tensor, needed);
      }
    }
    return wanted.stream().map(all::sum).toList();
  }

  private static List<Tensor> sources(Tensor tensor) {
    boolean step = tensor.operation == Operation.SIGN || tensor.operation == Operation.POSITIVE;
    return step ? List.of() : tensor.operands;
  }

  private Tensor sum(Tensor tensor) {
    return sums.computeIfAbsent(tensor, it -> Tensor.filled(it.rows, it.columns, 0));
  }

  /** Adds to a tensor's gradient, summing over any broadcast. */
  private void add(Tensor tensor, Tensor part) {
    Tensor narrow = tensor.columns == 1 ? part.rowSums() : part;
    sums.merge(tensor, tensor.rows == 1 ? narrow.columnSums() : narrow, Tensor::plus);
  }

  private void passOn(Tensor tensor, Set<Tensor> needed) {
    if (tensor.derivative() != null) {
      tensor.derivative().apply(sum(tensor)).forEach(this::add);
    } else if (tensor.operation == Operation.SLICE && tensor.rows == 1) {
      slices.computeIfAbsent(tensor.operands.get(0), row -> new ArrayList<>()).add(tensor);
    } else {
      IntStream.range(0, sources(tensor).size())
          .filter(i -> needed.contains(tensor.operands.get(i)))
          .forEach(i -> add(tensor.operands.get(i), through(tensor, i == 0, sum(tensor))));
    }
  }

  /** Adds the gradients of a row's slices, in as few joins as their overlaps allow. */
  private void joinSlices(Tensor row) {
    List<Tensor> left = slices.getOrDefault(row, List.of());
    while (!left.isEmpty()) {
      List<Tensor> parts = new ArrayList<>();
      for (int at = 0; at < row.columns; at += parts.get(parts.size() - 1).columns) {
        int from = at;
        Optional<Tensor> next =
            left.stream().filter(it -> it.start() >= from).min(Comparator.comparing(Tensor::start));
        int gap = next.map(Tensor::start).orElse(row.columns) - from;
        parts.add(gap > 0 ? Tensor.filled(1, gap, 0) : sum(left.remove(left.indexOf(next.get()))));
      }
      add(row, Tensor.join(parts));
    }
  }

  /** An operand's part of a result's gradient g, before it is summed over any broadcast. */
  private static Tensor through(Tensor result, boolean first, Tensor g) {
    Tensor a = result.operands.get(0);
    Tensor b = result.operands.get(result.operands.size() - 1);
    return switch (result.operation) {
      case ADD -> g;
      case SUBTRACT -> first ? g : g.times(-1);
      case MULTIPLY -> !first && b.size() == 1 ? g.dot(a) : g.times(first ? b : a);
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
      case PRODUCT_NT -> first ? g.product(b) : g.transposedTimes(a);
      case DOT -> (first ? b : a).times(g);
      case SUM -> g.times(Tensor.filled(a.rows / g.rows, a.columns / g.columns, 1));
      case MEAN -> g.times(Tensor.filled(1, a.columns, 1)).over(Tensor.of(a.columns));
      case LARGEST -> { // Equal values share it.
        Tensor marks = a.minus(result).sign().plus(1);
        yield marks.times(g.over(marks.rowSums()));
      }
      case LENGTH -> a.over(result.max(Float.MIN_NORMAL)).times(g);
      case RESHAPE -> g.reshape(a.rows);
      case SLICE -> scattered(g, i -> i + result.start(), a.columns);
      case GATHER -> scattered(g, result.indices::get, a.columns);
      default -> throw new IllegalArgumentException(result.operation + " has no gradient");
    };
  }

  /** Puts columns in their places among so many, and zeros in the others. */
  private static Tensor scattered(Tensor values, IntUnaryOperator place, int width) {
    int[] sources = new int[width];
    float[] filled = new float[width];
    for (int i = 0; i < values.columns; i++) {
      sources[place.applyAsInt(i)] = i;
      filled[place.applyAsInt(i)] = 1;
    }
    Tensor spread = values.gather(Arrays.stream(sources));
    return values.columns == width ? spread : spread.times(Tensor.of(filled));
  }
}
