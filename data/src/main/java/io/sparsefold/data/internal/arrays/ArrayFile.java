package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A file of named arrays, whatever its format: picks the one that is meant. */
public record ArrayFile(List<StoredArray> arrays) implements DataFile {

  @Override
  public List<Variable> contents(ReadOptions options) {
    return arrays.stream().map(StoredArray::entry).toList();
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    List<StoredArray> numeric =
        matching(array -> array.isNumeric() && array.size() > 0 && !RowVectors.isOne(array));
    List<StoredArray> matrices = numeric.stream().filter(array -> !array.isVector()).toList();
    StoredArray array = pick(name, matrices.isEmpty() ? numeric : matrices, "numeric matrix");
    // A bare vector is a column of values, unless it is just one row for the model.
    boolean oneRow = array.entry().shape().equals(List.of((long) options.width));
    RowSet rows = array.rows(options.transpose || oneRow);
    return RowVectors.attach(rows, options.transpose ? List.of() : arrays, options);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    StoredArray array =
        pick(name, matching(each -> each.isVector() && each.size() > 1), "vector of labels");
    if (!array.isVector()) {
      throw new InputException(
          "labels must be a vector with one value for each row, but found " + array.entry());
    }
    return array.texts();
  }

  private List<StoredArray> matching(Predicate<StoredArray> test) {
    return arrays.stream().filter(test).toList();
  }

  private StoredArray pick(@Nullable String name, List<StoredArray> obvious, String kind) {
    if (arrays.isEmpty()) {
      throw new InputException("it is empty: it holds no arrays");
    }
    String holds = MessageText.list(contents(new ReadOptions()));
    if (name != null) {
      String bare = name.replaceFirst("^/", "");
      return matching(array -> array.entry().name().equals(bare)).stream()
          .findFirst()
          .orElseThrow(
              () ->
                  new InputException(
                      "it has no array named %s; it holds %s".formatted(name, holds)));
    }
    if (obvious.size() == 1 || arrays.size() == 1) {
      return obvious.isEmpty() ? arrays.get(0) : obvious.get(0);
    }
    throw new InputException(
        obvious.isEmpty()
            ? "it has no %s; it holds %s".formatted(kind, holds)
            : "it holds %s; say which %s is meant by adding its name, such as :%s"
                .formatted(holds, kind, obvious.get(0).entry().name()));
  }
}
