package io.sparsefold.opencl.internal;

import io.sparsefold.models.internal.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A matrix that is given, or that a kernel computes. Only those that must be are stored. */
final class Node {
  enum Kind {
    /** An input or a constant, which has a buffer from the start. */
    GIVEN,
    /** One value, which is a kernel's argument. */
    NUMBER,
    /** The operands end to end. Each is computed in its place, so a join costs no launch. */
    JOIN,
    /** The formula of the operands' values at the same row r and column c. */
    MAP,
    /** The formula of the first operand's address and stride, and of the second one's value. */
    LOOKUP,
    /** Each row combined by the function that the formula names: one value for each chunk. */
    REDUCTION,
    /** A tiled product. */
    PRODUCT
  }

  /** Some of a node's values, as a matrix. Every view of a number holds that number throughout. */
  record View(Node node, int offset, int rows, int columns, int stride) {
    int size() {
      return rows * columns;
    }

    boolean isNumber() {
      return node.kind == Kind.NUMBER;
    }

    /** Whether it is one run of memory. */
    boolean isContiguous() {
      return !isNumber() && (rows == 1 || stride == columns);
    }

    /** A run of its columns. */
    View slice(int from, int width) {
      return new View(node, offset + from, rows, width, rows == 1 ? width : stride);
    }
  }

  final Kind kind;
  final int rows;
  final int columns;
  final String formula;
  final List<View> operands;

  /** Where a given matrix or a number comes from. */
  @Nullable Tensor source;

  @Nullable Launch product;

  /** The join that it is a part of, and its offset there. */
  @Nullable Node owner;

  int offset;

  Node(Kind kind, int rows, int columns, String formula, List<View> operands) {
    this.kind = kind;
    this.rows = rows;
    this.columns = columns;
    this.formula = formula;
    this.operands = new ArrayList<>(operands);
  }

  int size() {
    return Math.multiplyExact(rows, columns);
  }

  View whole() {
    return new View(this, 0, rows, columns, columns);
  }

  Tensor source() {
    return Objects.requireNonNull(source);
  }

  /** The node in whose buffer this one lies. */
  Node root() {
    return owner == null ? this : owner.root();
  }

  /** Where it starts in that buffer. */
  int start() {
    return owner == null ? 0 : owner.start() + offset;
  }

  /** Whether a {@link FusedKernel} computes it. */
  boolean isFused() {
    return kind == Kind.MAP || kind == Kind.LOOKUP || kind == Kind.REDUCTION;
  }

  /** The columns that its kernel goes over. */
  int width() {
    return kind == Kind.REDUCTION ? operands.get(0).columns : columns;
  }

  /** Whether an operand could be handed over within a kernel, by the work-items that made it. */
  boolean canFuse(int operand) {
    View view = operands.get(operand);
    boolean inChunks = view.node.kind == Kind.REDUCTION && view.node.columns > 1;
    return isFused()
        && !(kind == Kind.LOOKUP && operand == 0)
        && view.node.isFused()
        && !inChunks
        && view.equals(view.node.whole());
  }
}
