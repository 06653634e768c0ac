package io.sparsefold.encoder.internal.dense;

import io.sparsefold.core.internal.Require;
import io.sparsefold.models.internal.tensor.Engine;
import io.sparsefold.models.internal.tensor.Operation;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.impl.scalar.Step;
import org.nd4j.linalg.api.ops.impl.transforms.floating.Sqrt;
import org.nd4j.linalg.api.ops.impl.transforms.same.Abs;
import org.nd4j.linalg.api.ops.impl.transforms.same.Sign;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Exp;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Log;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/**
 * Tensors as calls into ND4J, in the number type of the first input. A GPU spends more on starting
 * a call than on running it, so the parts of a join are computed in their places, and a product is
 * added to a sum as it is made. Unlike the methods of {@link INDArray}, no call sends a scalar or a
 * list of axes from the heap. Not thread-safe.
 */
public final class Nd4jProgram implements Engine.Program<INDArray> {
  private static final Set<Operation> PRODUCTS =
      Set.of(Operation.PRODUCT, Operation.PRODUCT_NT, Operation.PRODUCT_TN);

  /** Where a tensor lies among another's values. */
  private record Place(Tensor owner, int offset) {}

  /** The place of each tensor that is given. */
  private final Map<Tensor, Integer> inputs = new HashMap<>();

  private final List<Tensor> results;
  private final List<Tensor> order;
  private final Map<Tensor, Place> places = new HashMap<>();

  /** The product that a sum adds to its first operand, where that lies. */
  private final Map<Tensor, Tensor> addends = new HashMap<>();

  /** The last tensor that reads each array. */
  private final Map<Tensor, Tensor> lastReaders = new HashMap<>();

  private final Map<Tensor, INDArray> constants = new HashMap<>();
  private final Map<Tensor, Step> steps = new HashMap<>();

  /** Plans the work from some tensors, which need not be inputs, to some results. */
  public Nd4jProgram(List<Tensor> inputs, List<Tensor> results) {
    inputs.forEach(input -> this.inputs.put(input, this.inputs.size()));
    this.results = results;
    List<Tensor> all = Tensor.order(results, this::sources);
    Map<Tensor, Integer> uses = new HashMap<>();
    Stream.concat(
            results.stream(),
            all.stream().filter(it -> base(it) == it).flatMap(it -> sources(it).stream()))
        .forEach(used -> uses.merge(base(used), 1, Integer::sum));
    for (int at = all.size() - 1; at >= 0; at--) {
      Tensor tensor = all.get(at);
      List<Tensor> parts = tensor.operands.stream().map(this::base).toList();
      if (operation(tensor) == Operation.JOIN
          && parts.stream().distinct().filter(this::movable).count() == parts.size()) {
        int offset = 0;
        for (Tensor part : parts) {
          places.put(part, within(tensor, offset));
          offset += part.size();
        }
      } else if (operation(tensor) == Operation.ADD
          && movable(parts.get(0))
          && PRODUCTS.contains(operation(parts.get(1)))
          && parts.stream()
              .allMatch(it -> uses.getOrDefault(it, 0) == 1 && it.size() == tensor.size())) {
        places.put(parts.get(0), within(tensor, 0));
        addends.put(tensor, parts.get(1));
      }
    }
    order = Tensor.order(results, this::sources);
    order.forEach(reader -> sources(reader).forEach(read -> lastReaders.put(owner(read), reader)));
    results.forEach(result -> lastReaders.remove(owner(result)));
  }

  @Override
  public void run(List<INDArray> given, List<INDArray> wanted) {
    List<INDArray> made = compute(given);
    for (int i = 0; i < made.size(); i++) {
      wanted.get(i).assign(made.get(i));
    }
  }

  /** The results, which lie in the current workspace if there is one. */
  public List<INDArray> compute(List<INDArray> given) {
    DataType type = given.get(0).dataType();
    Map<Tensor, INDArray> values = new HashMap<>();
    Map<Tensor, INDArray> arrays = new HashMap<>();
    Map<Integer, Deque<INDArray>> spare = new HashMap<>();
    Function<Tensor, Deque<INDArray>> spareFor =
        it -> spare.computeIfAbsent(it.size(), size -> new ArrayDeque<>());
    for (Tensor tensor : order) {
      INDArray[] in = sources(tensor).stream().map(values::get).toArray(INDArray[]::new);
      values.put(
          tensor,
          switch (operation(tensor)) {
            case INPUT -> given.get(Objects.requireNonNull(inputs.get(tensor)));
            case CONSTANT ->
                constant(
                    tensor,
                    () ->
                        Nd4j.createFromArray(tensor.values())
                            .castTo(type)
                            .reshape(tensor.rows, tensor.columns));
            case RESHAPE, MIX -> in[0].reshape('c', tensor.rows, tensor.columns);
            case SLICE -> columns(in[0], tensor.indices().get(0), tensor.columns);
            default -> {
              Place place = within(tensor, 0);
              INDArray array =
                  arrays.computeIfAbsent(
                      place.owner,
                      it ->
                          Objects.requireNonNullElseGet(
                              spareFor.apply(it).poll(),
                              () -> Nd4j.createUninitialized(type, 1, it.size())));
              INDArray out =
                  columns(array, place.offset, tensor.size())
                      .reshape('c', tensor.rows, tensor.columns);
              execute(tensor, in, out);
              yield out;
            }
          });
      sources(tensor).stream()
          .map(this::owner)
          .filter(it -> lastReaders.get(it) == tensor && arrays.containsKey(it))
          .forEach(it -> spareFor.apply(it).push(Objects.requireNonNull(arrays.remove(it))));
    }
    return results.stream().map(values::get).toList();
  }

  private void execute(Tensor tensor, INDArray[] in, INDArray out) {
    Tensor addend = addends.get(tensor);
    if (addend != null) {
      product(addend, 1, 1, out.reshape('c', addend.rows, addend.columns), in[1], in[2]);
      return;
    }
    switch (tensor.operation) {
      case NUMBER -> {
        INDArray one = constant(tensor, () -> Nd4j.ones(out.dataType(), 1, 1));
        product(tensor, tensor.number(), 0, out, one, one);
      }
      case ADD, SUBTRACT, MULTIPLY, DIVIDE ->
          Nd4j.exec(call(Require.word(tensor.operation), in, out));
      case MIN -> Nd4j.exec(call("minimum", in, out));
      case MAX -> Nd4j.exec(call("maximum", in, out));
      case ABS -> Nd4j.exec(new Abs(in[0], out));
      case SIGN -> Nd4j.exec(new Sign(in[0], out));
      case POSITIVE -> { // It holds a scalar, so it is made only once.
        Step step = steps.computeIfAbsent(tensor, it -> lasting(() -> new Step(in[0], out, 0)));
        step.setX(in[0]);
        step.setZ(out);
        Nd4j.exec(step);
      }
      case SQRT -> Nd4j.exec(new Sqrt(in[0], out));
      case EXP -> Nd4j.exec(new Exp(in[0], out));
      case LOG -> Nd4j.exec(new Log(in[0], out));
      case PRODUCT, PRODUCT_NT, PRODUCT_TN -> product(tensor, 1, 0, out, in);
      case SUM -> reduce("reduce_sum", in, out);
      case LARGEST -> reduce("reduce_max", in, out);
      case MEAN -> reduce("reduce_mean", in, out);
      case LENGTH -> reduce("reduce_norm2", in, out);
      case GATHER -> {
        INDArray chosen =
            constant(tensor, () -> Nd4j.createFromArray(tensor.indices().toArray(Integer[]::new)));
        DynamicCustomOp gather = call("gather", new INDArray[] {in[0], chosen}, out, 1);
        gather.addBArgument(false); // A check of the indices would read from the device.
        Nd4j.exec(gather);
      }
      case JOIN -> {
        if (owner(tensor.operands.get(0)) != owner(tensor)) {
          Nd4j.exec(call("concat", in, out, 1));
        }
      }
      case INPUT, CONSTANT, RESHAPE, MIX, SLICE -> throw new AssertionError("it has no array");
    }
  }

  /** out ← factor · ab + kept · out. */
  private static void product(
      Tensor kind, double factor, double kept, INDArray out, INDArray... in) {
    DynamicCustomOp product =
        call(
            "matmul",
            in,
            out,
            kind.operation == Operation.PRODUCT_TN ? 1 : 0,
            kind.operation == Operation.PRODUCT_NT ? 1 : 0,
            0);
    product.addTArgument(factor, kept);
    Nd4j.exec(product);
  }

  private static void reduce(String name, INDArray[] in, INDArray out) {
    DynamicCustomOp reduction = call(name, in, out, out.size(1) == 1 ? 1 : 0);
    reduction.addBArgument(true);
    Nd4j.exec(reduction);
  }

  private static DynamicCustomOp call(String name, INDArray[] in, INDArray out, int... arguments) {
    DynamicCustomOp call = new DynamicCustomOp(name, in, new INDArray[] {out});
    call.addIArgument(arguments);
    return call;
  }

  private static INDArray columns(INDArray matrix, long from, long count) {
    return count == matrix.size(1)
        ? matrix
        : matrix.get(NDArrayIndex.all(), NDArrayIndex.interval(from, from + count));
  }

  private INDArray constant(Tensor tensor, Supplier<INDArray> upload) {
    return constants.computeIfAbsent(tensor, it -> lasting(upload));
  }

  @SuppressWarnings("try") // Only its scope matters.
  private static <T> T lasting(Supplier<T> make) {
    try (MemoryWorkspace ignored = Nd4j.getMemoryManager().scopeOutOfWorkspaces()) {
      return make.get();
    }
  }

  private Operation operation(Tensor tensor) {
    return inputs.containsKey(tensor) ? Operation.INPUT : tensor.operation;
  }

  private List<Tensor> sources(Tensor tensor) {
    List<Tensor> operands = inputs.containsKey(tensor) ? List.of() : tensor.operands;
    Tensor addend = addends.get(tensor);
    if (addend != null) {
      return List.of(operands.get(0), addend.operands.get(0), addend.operands.get(1));
    }
    return operation(tensor) == Operation.MIX
        ? List.of(operands.get(0).mixAsProduct(operands.subList(1, operands.size())))
        : operands;
  }

  /** The tensor of which this is only another shape. */
  private Tensor base(Tensor tensor) {
    return operation(tensor) == Operation.RESHAPE || operation(tensor) == Operation.MIX
        ? base(sources(tensor).get(0))
        : tensor;
  }

  /** The tensor in whose array this one lies. */
  private Tensor owner(Tensor tensor) {
    Tensor base = base(tensor);
    return operation(base) == Operation.SLICE ? owner(base.operands.get(0)) : within(base, 0).owner;
  }

  private Place within(Tensor tensor, int offset) {
    Place place = places.getOrDefault(tensor, new Place(tensor, 0));
    return new Place(place.owner, place.offset + offset);
  }

  private boolean movable(Tensor tensor) {
    return !sources(tensor).isEmpty()
        && tensor.operation != Operation.SLICE
        && !places.containsKey(tensor);
  }
}
