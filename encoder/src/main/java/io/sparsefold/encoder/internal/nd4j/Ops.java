package io.sparsefold.encoder.internal.nd4j;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.impl.transforms.floating.Sqrt;
import org.nd4j.linalg.api.ops.impl.transforms.same.Abs;
import org.nd4j.linalg.api.ops.impl.transforms.same.Sign;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Exp;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Log;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/**
 * The ND4J operations that training uses. Each is one call into the backend, and has a CUDA kernel.
 * Unlike the methods of {@link INDArray}, none sends a scalar or a list of axes from the heap, or
 * copies a transposed operand. Operands broadcast, and a result may overwrite the first of them.
 */
public final class Ops {
  private record Constant(DataType type, double value) {}

  private static final Map<Constant, INDArray> CONSTANTS = new ConcurrentHashMap<>();

  /** Which operand of a product is transposed. */
  public enum Transpose {
    NONE,
    LEFT,
    RIGHT
  }

  private Ops() {}

  /** A scalar of an array's type, which is sent to the device only the first time. */
  @SuppressWarnings("try") // Only its scope matters.
  public static INDArray constant(INDArray like, double value) {
    return CONSTANTS.computeIfAbsent(
        new Constant(like.dataType(), value),
        key -> {
          try (MemoryWorkspace ignored = Nd4j.getMemoryManager().scopeOutOfWorkspaces()) {
            return Nd4j.scalar(key.type(), key.value());
          }
        });
  }

  /** Zeros of an array's type, in row order. */
  public static INDArray zeros(INDArray like, long... shape) {
    return Nd4j.create(like.dataType(), shape, 'c');
  }

  /** Room for a result of an array's type, in row order. */
  public static INDArray empty(INDArray like, long... shape) {
    return Nd4j.createUninitialized(like.dataType(), shape, 'c');
  }

  /** Room for a result of an array's type and shape. */
  public static INDArray like(INDArray like) {
    return empty(like, like.shape());
  }

  /** A view of some of a matrix's rows. */
  public static INDArray rows(INDArray matrix, long from, long to) {
    return matrix.get(NDArrayIndex.interval(from, to), NDArrayIndex.all());
  }

  /** A view of some of a matrix's columns. */
  public static INDArray columns(INDArray matrix, long from, long to) {
    return matrix.get(NDArrayIndex.all(), NDArrayIndex.interval(from, to));
  }

  /** out ← a + b. */
  public static INDArray add(INDArray a, INDArray b, INDArray out) {
    return run(new DynamicCustomOp("add", new INDArray[] {a, b}, new INDArray[] {out}));
  }

  /** out ← a − b. */
  public static INDArray subtract(INDArray a, INDArray b, INDArray out) {
    return run(new DynamicCustomOp("subtract", new INDArray[] {a, b}, new INDArray[] {out}));
  }

  /** out ← a · b. */
  public static INDArray multiply(INDArray a, INDArray b, INDArray out) {
    return run(new DynamicCustomOp("multiply", new INDArray[] {a, b}, new INDArray[] {out}));
  }

  /** out ← a / b. */
  public static INDArray divide(INDArray a, INDArray b, INDArray out) {
    return run(new DynamicCustomOp("divide", new INDArray[] {a, b}, new INDArray[] {out}));
  }

  /** out ← the smaller of a and b. */
  public static INDArray min(INDArray a, INDArray b, INDArray out) {
    return run(new DynamicCustomOp("minimum", new INDArray[] {a, b}, new INDArray[] {out}));
  }

  /** out ← the larger of a and b. */
  public static INDArray max(INDArray a, INDArray b, INDArray out) {
    return run(new DynamicCustomOp("maximum", new INDArray[] {a, b}, new INDArray[] {out}));
  }

  /** out ← factor · a. */
  public static INDArray scale(INDArray a, double factor, INDArray out) {
    return multiply(a, constant(a, factor), out);
  }

  /** out ← a + term. */
  public static INDArray shift(INDArray a, double term, INDArray out) {
    return add(a, constant(a, term), out);
  }

  /** out ← max(a, 0). */
  public static INDArray relu(INDArray a, INDArray out) {
    return max(a, constant(a, 0), out);
  }

  /** out ← −1, 0 or 1, as a is. */
  public static INDArray sign(INDArray a, INDArray out) {
    return Nd4j.exec(new Sign(a, out));
  }

  /** out ← 1 where a is above zero, and else 0. */
  public static INDArray positive(INDArray a, INDArray out) {
    return sign(relu(a, out), out);
  }

  /** out ← what a threshold is compared with: |a|, or max(a, 0) for non-negative codes. */
  public static INDArray magnitude(INDArray a, boolean nonNegative, INDArray out) {
    return nonNegative ? relu(a, out) : Nd4j.exec(new Abs(a, out));
  }

  /** e to the power of each value. */
  public static INDArray exp(INDArray a) {
    return Nd4j.exec(new Exp(a, like(a)));
  }

  /** The natural logarithm of each value. */
  public static INDArray log(INDArray a) {
    return Nd4j.exec(new Log(a, like(a)));
  }

  /** Replaces each value by its root. */
  public static INDArray sqrtInPlace(INDArray a) {
    return Nd4j.exec(new Sqrt(a, a));
  }

  /** out ← the sums along an axis, which keeps a length of 1. */
  public static INDArray sum(INDArray a, int axis, INDArray out) {
    return reduce("reduce_sum", a, axis, out);
  }

  /** out ← the largest values along an axis, which keeps a length of 1. */
  public static INDArray largest(INDArray a, int axis, INDArray out) {
    return reduce("reduce_max", a, axis, out);
  }

  /** The sum of the products of two contiguous arrays' values, as a 1 × 1 matrix. */
  public static INDArray dot(INDArray a, INDArray b) {
    return product(a.reshape(1, a.length()), b.reshape(1, b.length()), Transpose.RIGHT);
  }

  /** The matrix product ab. */
  public static INDArray product(INDArray a, INDArray b, Transpose transpose) {
    INDArray out =
        zeros(
            a,
            a.size(transpose == Transpose.LEFT ? 1 : 0),
            b.size(transpose == Transpose.RIGHT ? 0 : 1));
    return addProduct(1, a, b, transpose, out);
  }

  /** out ← out + factor · ab, the matrix product. */
  public static INDArray addProduct(
      double factor, INDArray a, INDArray b, Transpose transpose, INDArray out) {
    DynamicCustomOp op = new DynamicCustomOp("matmul", new INDArray[] {a, b}, new INDArray[] {out});
    op.addIArgument(transpose == Transpose.LEFT ? 1 : 0, transpose == Transpose.RIGHT ? 1 : 0, 0);
    op.addTArgument(factor, 1);
    return run(op);
  }

  private static INDArray reduce(String name, INDArray a, int axis, INDArray out) {
    DynamicCustomOp op = new DynamicCustomOp(name, new INDArray[] {a}, new INDArray[] {out});
    op.addIArgument(axis);
    op.addBArgument(true);
    return run(op);
  }

  private static INDArray run(DynamicCustomOp op) {
    Nd4j.exec(op);
    return op.getOutputArgument(0);
  }
}
