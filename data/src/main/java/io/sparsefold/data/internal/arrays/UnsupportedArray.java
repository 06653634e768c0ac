package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.RowSet;
import java.util.List;

/**
 * An array of numbers that is stored in a way that cannot be read. It still counts as a matrix, so
 * that its neighbour is never taken for the file's only one.
 *
 * @param shape empty if it is unknown
 * @param reason the cause and the cure, to follow the array's name
 */
record UnsupportedArray(String name, String type, List<Long> shape, String reason)
    implements StoredArray {
  @Override
  public Entry entry() {
    return new Entry(name, type, shape);
  }

  @Override
  public boolean isVector() {
    return !shape.isEmpty() && StoredArray.super.isVector();
  }

  @Override
  public RowSet rows(boolean transpose) {
    throw refusal();
  }

  @Override
  public List<String> texts() {
    throw refusal();
  }

  private InputException refusal() {
    return new InputException("the array " + entry() + " " + reason);
  }
}
