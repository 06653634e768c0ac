package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.RowSet;
import java.io.IOException;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/** An array in a file. Its values are read only when asked for. */
public interface StoredArray {
  /** Its name, type and shape. */
  Variable entry();

  /** Its slices along the first axis, or along the last if transposed, each flattened to a row. */
  RowSet rows(boolean transpose) throws IOException;

  /** Whether it holds real numbers. */
  default boolean isNumeric() {
    return true;
  }

  /** The values of a vector, as text. */
  default List<String> texts() throws IOException {
    throw new InputException(entry() + " cannot serve as labels; save them as a plain vector");
  }

  /** Takes so many next values of a vector. They are exact for whole numbers below 2^53. */
  default IntFunction<double[]> values() throws IOException {
    throw new InputException("the array " + entry() + " is no vector of real numbers");
  }

  /** The number of values, as a double because a header's claim may be absurd. */
  default double size() {
    return entry().shape().stream().mapToDouble(Long::doubleValue).reduce(1, (a, b) -> a * b);
  }

  /** Whether at most one axis is longer than 1. */
  default boolean isVector() {
    return entry().shape().stream().filter(size -> size > 1).count() <= 1;
  }

  /** An array that is listed, but holds no real numbers. Text in it can serve as labels. */
  record Other(Variable entry, @Nullable IOSupplier<List<String>> strings) implements StoredArray {
    @Override
    public boolean isNumeric() {
      return false;
    }

    @Override
    public RowSet rows(boolean transpose) {
      throw new InputException(
          "the array " + entry + " holds no real numbers; save a plain numeric array");
    }

    @Override
    public List<String> texts() throws IOException {
      return strings == null ? StoredArray.super.texts() : strings.get();
    }
  }

  /**
   * Numbers that cannot be read. They count as a matrix, so that a neighbour is never taken for the
   * file's only one.
   */
  record Unreadable(Variable entry, String reason) implements StoredArray {
    @Override
    public boolean isVector() {
      return !entry.shape().isEmpty() && StoredArray.super.isVector();
    }

    @Override
    public RowSet rows(boolean transpose) {
      throw new InputException("the array " + entry + " " + reason);
    }

    @Override
    public List<String> texts() throws IOException {
      return rows(false).ids();
    }
  }
}
