package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.RowSet;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An array that holds no real numbers. It is listed, and refused by its type's name.
 *
 * @param strings reads it if it holds text, which can serve as labels
 */
record OtherArray(Entry entry, Input.@Nullable Reading<List<String>> strings)
    implements StoredArray {
  OtherArray(String name, String type, List<Long> shape) {
    this(new Entry(name, type, shape), null);
  }

  @Override
  public boolean isNumeric() {
    return false;
  }

  @Override
  public RowSet rows(boolean transpose) {
    throw new InputException(
        "the array %s holds no real numbers; save a plain numeric matrix".formatted(entry));
  }

  @Override
  public List<String> texts() throws IOException {
    return strings == null ? StoredArray.super.texts() : strings.run();
  }
}
