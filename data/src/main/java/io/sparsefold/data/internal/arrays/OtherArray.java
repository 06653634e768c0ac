package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.RowSet;
import java.io.IOException;
import java.util.List;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * An array that is listed, but gives no rows.
 *
 * @param entry whose shape is empty if it is unknown
 * @param isNumeric whether it holds numbers in a way that cannot be read. It then counts as a
 *     matrix, so that its neighbour is never taken for the file's only one
 * @param reason the cause and the cure, to follow the array's name
 * @param strings reads it if it holds text, which can serve as labels
 */
record OtherArray(
    Variable entry, boolean isNumeric, String reason, @Nullable IOSupplier<List<String>> strings)
    implements StoredArray {
  static OtherArray of(
      String name, String type, List<Long> shape, @Nullable IOSupplier<List<String>> strings) {
    return new OtherArray(
        new Variable(name, type, shape),
        false,
        "holds no real numbers; save a plain numeric array",
        strings);
  }

  static OtherArray unsupported(String name, String type, List<Long> shape, String reason) {
    return new OtherArray(new Variable(name, type, shape), true, reason, null);
  }

  @Override
  public boolean isVector() {
    return !(isNumeric && entry.shape().isEmpty()) && StoredArray.super.isVector();
  }

  @Override
  public RowSet rows(boolean transpose) {
    throw new InputException("the array " + entry + " " + reason);
  }

  @Override
  public List<String> texts() throws IOException {
    return strings == null ? rows(false).ids() : strings.get();
  }
}
