package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.RowSet;
import java.io.IOException;
import java.util.List;

/** An array in a file. Its values are read only when asked for. */
interface StoredArray {
  /** Its name, type and shape. */
  Variable entry();

  /** Whether it holds real numbers. */
  default boolean isNumeric() {
    return true;
  }

  /** Its slices along the first axis, or along the last if transposed, each flattened to a row. */
  RowSet rows(boolean transpose) throws IOException;

  /** The values of a vector, as text. */
  default List<String> texts() throws IOException {
    throw new InputException(entry() + " cannot serve as labels; save them as a plain vector");
  }

  /** The number of values, as a double because a header's claim may be absurd. */
  default double size() {
    return entry().shape().stream().mapToDouble(Long::doubleValue).reduce(1, (a, b) -> a * b);
  }

  /** Whether at most one axis is longer than 1. */
  default boolean isVector() {
    return entry().shape().stream().filter(size -> size > 1).count() <= 1;
  }
}
