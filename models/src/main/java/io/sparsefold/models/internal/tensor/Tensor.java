package io.sparsefold.models.internal.tensor;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A matrix, described by the {@link Operation} that makes it. Nothing is computed here: a backend
 * takes the whole description, and so is free to fuse operations and to reuse memory. The same
 * operation on the same operands gives the same tensor. Not thread-safe.
 */
public final class Tensor {
  private record Key(
      Operation operation, int rows, int columns, List<Tensor> operands, List<Integer> indices) {}

  private static final AtomicLong MADE = new AtomicLong();

  public final Operation operation;
  public final int rows;
  public final int columns;
  public final List<Tensor> operands;

  /** The column that a slice starts at, or those that are gathered. */
  public final List<Integer> indices;

  /** A constant's values, which must not be changed. Other tensors have none. */
  public final float[] values;

  /** Tensors are made after their operands, so this orders them. */
  private final long serial = MADE.getAndIncrement();

  private final Map<Key, Tensor> derived = new HashMap<>();
  private DoubleSupplier number = () -> Double.NaN;
  private @Nullable Function<Tensor, Map<Tensor, Tensor>> derivative;

  private Tensor(Key key) {
    this.operation = key.operation;
    this.rows = key.rows;
    this.columns = key.columns;
    this.operands = key.operands;
    this.indices = key.indices;
    this.values = new float[operation == Operation.CONSTANT ? size() : 0];
  }

  private Tensor(Operation operation, int rows, int columns, Tensor... operands) {
    this(new Key(operation, rows, columns, List.of(operands), List.of()));
  }

  /** A matrix that each run is given. */
  public static Tensor input(int rows, int columns) {
    return new Tensor(Operation.INPUT, rows, columns);
  }

  /** A number that may change between runs, such as a learning rate. */
  public static Tensor varying(DoubleSupplier number) {
    Tensor tensor = new Tensor(Operation.NUMBER, 1, 1);
    tensor.number = number;
    return tensor;
  }

  /** A constant number. */
  public static Tensor of(double number) {
    return of(new float[] {(float) number});
  }

  /** A constant matrix. */
  public static Tensor of(float[]... rows) {
    Tensor tensor = filled(rows.length, rows[0].length, 0);
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(rows[i], 0, tensor.values, i * tensor.columns, tensor.columns);
    }
    return tensor;
  }

  /** A constant matrix of one value. */
  public static Tensor filled(int rows, int columns, float value) {
    Tensor tensor = new Tensor(Operation.CONSTANT, rows, columns);

    Arrays.fill(tensor.values, value);
    return tensor;
  }

  /** All the values of some tensors, as one row. */
  public static Tensor join(List<Tensor> parts) {
    int size = parts.stream().map(Tensor::size).reduce(0, Math::addExact);
    Tensor[] flat = parts.stream().map(Tensor::flat).toArray(Tensor[]::new);
    return flat.length == 1 ? flat[0] : derive(Operation.JOIN, 1, size, flat);
  }

  /** Some tensors and all that they are made from, each after its sources. */
  public static List<Tensor> order(
      Collection<Tensor> results, Function<Tensor, List<Tensor>> sources) {
    Set<Tensor> found = new TreeSet<>(Comparator.comparingLong(tensor -> tensor.serial));
    Deque<Tensor> open = new ArrayDeque<>(results);
    while (!open.isEmpty()) {
      Tensor next = open.pop();
      if (found.add(next)) {
        open.addAll(sources.apply(next));
      }
    }
    return List.copyOf(found);
  }

  /** The sum. */
  public Tensor plus(Tensor other) {
    return other.isZero() && other.size() <= size() ? this : elementwise(Operation.ADD, other);
  }

  /** The same with a number. */
  public Tensor plus(double number) {
    return plus(of(number));
  }

  /** The difference. */
  public Tensor minus(Tensor other) {
    return other.isZero() && other.size() <= size() ? this : elementwise(Operation.SUBTRACT, other);
  }

  /** The same with a number. */
  public Tensor minus(double number) {
    return minus(of(number));
  }

  /** The elementwise product. */
  public Tensor times(Tensor other) {
    return other.known() == 1 ? this : elementwise(Operation.MULTIPLY, other);
  }

  /** The same with a number. */
  public Tensor times(double number) {
    return times(of(number));
  }

  /** The quotient. */
  public Tensor over(Tensor other) {
    return elementwise(Operation.DIVIDE, other);
  }

  /** The smaller of each pair. */
  public Tensor min(Tensor other) {
    return elementwise(Operation.MIN, other);
  }

  /** The larger of each pair. */
  public Tensor max(Tensor other) {
    return elementwise(Operation.MAX, other);
  }

  /** The same with a number. */
  public Tensor max(double number) {
    return max(of(number));
  }

  /** The magnitudes. */
  public Tensor abs() {
    return derive(Operation.ABS, rows, columns, this);
  }

  /** −1, 0 or 1. */
  public Tensor sign() {
    return derive(Operation.SIGN, rows, columns, this);
  }

  /** 1 above zero, and else 0. */
  public Tensor positive() {
    return derive(Operation.POSITIVE, rows, columns, this);
  }

  /** The roots. */
  public Tensor sqrt() {
    return derive(Operation.SQRT, rows, columns, this);
  }

  /** The natural logarithms. */
  public Tensor log() {
    return derive(Operation.LOG, rows, columns, this);
  }

  /** e to the power of each value. */
  public Tensor exp() {
    return fold(Operation.EXP, rows, columns, List.of(), i -> StrictMath.exp(values[i]));
  }

  /** The matrix product. */
  public Tensor product(Tensor other) {
    return derive(Operation.PRODUCT, rows, other.columns, this, other);
  }

  /** The product with another's transpose. */
  public Tensor timesTransposed(Tensor other) {
    return derive(Operation.PRODUCT_NT, rows, other.rows, this, other);
  }

  /** This one's transpose times another. */
  public Tensor transposedTimes(Tensor other) {
    return derive(Operation.PRODUCT_TN, columns, other.columns, this, other);
  }

  /** The sum of the elementwise product with another of this shape. */
  public Tensor dot(Tensor other) {
    return derive(Operation.DOT, 1, 1, this, other);
  }

  /** The sum of some terms of one shape, each times its gain in this row. */
  public Tensor mix(List<Tensor> terms) {
    if (operation == Operation.CONSTANT) {
      Tensor[] all = Stream.concat(Stream.of(this), terms.stream()).toArray(Tensor[]::new);
      return derive(Operation.MIX, terms.get(0).rows, terms.get(0).columns, all);
    }
    return IntStream.range(0, terms.size())
        .filter(i -> i == 0 || !terms.get(i).isZero())
        .mapToObj(i -> terms.get(i).times(slice(i, i + 1)))
        .reduce(Tensor::plus)
        .orElseThrow();
  }

  /** Each row's sum, as a column. */
  public Tensor rowSums() {
    return columns == 1 ? this : derive(Operation.SUM, rows, 1, this);
  }

  /** Each column's sum, as a row. */
  public Tensor columnSums() {
    return columns == 1
        ? flat().rowSums()
        : rows == 1 ? this : derive(Operation.SUM, 1, columns, this);
  }

  /** Each row's largest value. */
  public Tensor largest() {
    return derive(Operation.LARGEST, rows, 1, this);
  }

  /** Each row's mean. */
  public Tensor mean() {
    return derive(Operation.MEAN, rows, 1, this);
  }

  /** Each row's Euclidean length. */
  public Tensor length() {
    return derive(Operation.LENGTH, rows, 1, this);
  }

  /** The same values in so many rows. */
  public Tensor reshape(int count) {
    return count == rows
        ? this
        : fold(Operation.RESHAPE, count, size() / count, List.of(), i -> values[i]);
  }

  /** The same values as one row. */
  public Tensor flat() {
    return reshape(1);
  }

  /** A run of the columns. */
  public Tensor slice(int from, int to) {
    int width = to - from;
    return width == columns
        ? this
        : fold(
            Operation.SLICE,
            rows,
            width,
            List.of(from),
            i -> values[i / width * columns + from + i % width]);
  }

  /** The chosen columns. For a gradient, none may be chosen twice. */
  public Tensor gather(IntStream chosen) {
    List<Integer> places = chosen.boxed().toList();
    return derive(new Key(Operation.GATHER, rows, places.size(), List.of(this), places));
  }

  /** The same values, whose gradient passes by a rule of its own to any that they are made from. */
  public Tensor withDerivative(Function<Tensor, Map<Tensor, Tensor>> rule) {
    Tensor same = new Tensor(Operation.RESHAPE, rows, columns, this);
    same.derivative = rule;
    return same;
  }

  /** The same values, which pass no gradient on. */
  public Tensor detached() {
    return withDerivative(gradient -> Map.of());
  }

  /** The number of values. */
  public int size() {
    return Math.multiplyExact(rows, columns);
  }

  /** The column that a slice starts at. */
  public int start() {
    return indices.get(0);
  }

  /** The value of a constant number, and else NaN. An export knows all its weights. */
  public float known() {
    return values.length == 1 ? values[0] : Float.NaN;
  }

  /** Whether it is known to hold only zeros. */
  public boolean isZero() {
    return operation == Operation.CONSTANT
        && IntStream.range(0, values.length).allMatch(i -> values[i] == 0);
  }

  /** The present value of a {@link #varying} number. */
  public double number() {
    return number.getAsDouble();
  }

  /** Its own gradient, if it was given one. */
  public @Nullable Function<Tensor, Map<Tensor, Tensor>> derivative() {
    return derivative;
  }

  private Tensor elementwise(Operation made, Tensor other) {
    return derive(
        made, broadcast(rows, other.rows), broadcast(columns, other.columns), this, other);
  }

  private static int broadcast(int a, int b) {
    if (a != b && a != 1 && b != 1) {
      throw new IllegalArgumentException("cannot broadcast " + a + " with " + b);
    }
    return a == 1 ? b : a;
  }

  /** An operation on this tensor alone, whose result is known if it is itself. */
  private Tensor fold(
      Operation made, int height, int width, List<Integer> places, IntToDoubleFunction value) {
    Key key = new Key(made, height, width, List.of(this), places);
    if (operation != Operation.CONSTANT || derived.containsKey(key)) {
      return derive(key);
    }
    Tensor known = filled(height, width, 0);
    IntStream.range(0, known.size()).forEach(i -> known.values[i] = (float) value.applyAsDouble(i));
    derived.put(key, known);
    return known;
  }

  private static Tensor derive(Operation made, int rows, int columns, Tensor... operands) {
    return derive(new Key(made, rows, columns, List.of(operands), List.of()));
  }

  private static Tensor derive(Key key) {
    return key.operands.get(0).derived.computeIfAbsent(key, Tensor::new);
  }
}
