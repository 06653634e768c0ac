package io.sparsefold.encoder.internal.dense;

import io.sparsefold.core.internal.Require;
import io.sparsefold.models.internal.tensor.Operation;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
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
 * Tensors as calls into ND4J, in the number type of the first input. Unlike the methods of {@link
 * INDArray}, no call sends a scalar or a list of axes from the heap. Not thread-safe.
 */
public final class Nd4jProgram {
  /** The place of each tensor that is given. */
  private final Map<Tensor, Integer> inputs = new HashMap<>();

  private final List<Tensor> results;
  private final List<Tensor> order;

  /** The last tensor that reads each array. */
  private final Map<Tensor, Tensor> lastReaders = new HashMap<>();

  private final Map<Tensor, INDArray> constants = new HashMap<>();
  private final Map<Tensor, Step> steps = new HashMap<>();

  /** Plans the work from some tensors, which need not be inputs, to some results. */
  public Nd4jProgram(List<Tensor> inputs, List<Tensor> results) {
    inputs.forEach(input -> this.inputs.put(input, this.inputs.size()));
    this.results = results;
    order = Tensor.order(results, this::sources);
    order.forEach(reader -> sources(reader).forEach(read -> lastReaders.put(owner(read), reader)));
    results.forEach(result -> lastReaders.remove(owner(result)));
  }

  /** The results, which lie in the current workspace if there is one. */
  public List<INDArray> compute(List<INDArray> given) {
    DataType type = given.get(0).dataType();
    Map<Tensor, INDArray> values = new HashMap<>();
    Map<Integer, Deque<INDArray>> spare = new HashMap<>();
    for (Tensor tensor : order) {
      INDArray[] in = sources(tensor).stream().map(values::get).toArray(INDArray[]::new);
      Deque<INDArray> free = spare.computeIfAbsent(tensor.size(), size -> new ArrayDeque<>());
      INDArray value =
          switch (operation(tensor)) {
            case INPUT -> given.get(Objects.requireNonNull(inputs.get(tensor)));
            case CONSTANT ->
                constant(tensor, () -> Nd4j.createFromArray(tensor.values).castTo(type));
            case RESHAPE -> in[0];
            case SLICE ->
                in[0].get(
                    NDArrayIndex.all(),
                    NDArrayIndex.interval(tensor.start(), tensor.start() + tensor.columns));
            default -> {
              INDArray out =
                  free.isEmpty() ? Nd4j.createUninitialized(type, 1, tensor.size()) : free.pop();
              yield execute(tensor, in, shaped(out, tensor));
            }
          };
      values.put(tensor, shaped(value, tensor));
      sources(tensor).stream()
          .map(this::owner)
          .distinct()
          .filter(it -> lastReaders.get(it) == tensor && !sources(it).isEmpty())
          .map(it -> Objects.requireNonNull(values.get(it)))
          .forEach(it -> Objects.requireNonNull(spare.get((int) it.length())).push(it));
    }
    return results.stream().map(values::get).toList();
  }

  private INDArray execute(Tensor tensor, INDArray[] in, INDArray out) {
    switch (tensor.operation) {
      case NUMBER -> {
        INDArray one = constant(tensor, () -> Nd4j.ones(out.dataType(), 1, 1));
        product(tensor.number(), 0, 0, out, one, one);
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
      case PRODUCT -> product(1, 0, 0, out, in);
      case PRODUCT_NT -> product(1, 0, 1, out, in);
      case PRODUCT_TN -> product(1, 1, 0, out, in);
      case DOT -> product(1, 0, 1, out, in[0].reshape('c', 1, -1), in[1].reshape('c', 1, -1));
      case SUM -> reduce("reduce_sum", in, out);
      case LARGEST -> reduce("reduce_max", in, out);
      case MEAN -> reduce("reduce_mean", in, out);
      case LENGTH -> reduce("reduce_norm2", in, out);
      case GATHER -> {
        INDArray chosen =
            constant(tensor, () -> Nd4j.createFromArray(tensor.indices.toArray(Integer[]::new)));
        DynamicCustomOp gather = call("gather", new INDArray[] {in[0], chosen}, out, 1);
        gather.addBArgument(false); // A check of the indices would read from the device.
        Nd4j.exec(gather);
      }
      case JOIN -> Nd4j.exec(call("concat", in, out, 1));
      default -> throw new IllegalArgumentException(tensor.operation + " serves only exports");
    }
    return out;
  }

  /** A multiple of a product, whose operands are each transposed by a 1. */
  private static void product(double factor, int flipA, int flipB, INDArray out, INDArray... in) {
    DynamicCustomOp product = call("matmul", in, out, flipA, flipB, 0);
    product.addTArgument(factor, 0);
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

  private static INDArray shaped(INDArray values, Tensor shape) {
    return values.rank() == 2 && values.rows() == shape.rows
        ? values
        : values.reshape('c', shape.rows, shape.columns);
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
    return inputs.containsKey(tensor) ? List.of() : tensor.operands;
  }

  /** The tensor in whose array this one lies. */
  private Tensor owner(Tensor tensor) {
    boolean view = operation(tensor) == Operation.RESHAPE || operation(tensor) == Operation.SLICE;
    return view ? owner(tensor.operands.get(0)) : tensor;
  }
}
