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
    List<StoredArray> fitting = arrays.size() == 1 ? arrays : obvious;
    if (name != null) {
      fitting = matching(array -> array.entry().name().equals(name.replaceFirst("^/", "")));
    }
    String holds =
        "it holds "
            + (arrays.isEmpty() ? "no arrays" : MessageText.list(contents(new ReadOptions())));
    if (fitting.isEmpty()) {
      throw new InputException(
          "it has no " + (name == null ? kind : "array named " + name) + "; " + holds);
    } else if (fitting.size() > 1) {
      throw new InputException(
          "%s; say which %s is meant by adding its name, such as :%s"
              .formatted(holds, kind, fitting.get(0).entry().name()));
    }
    return fitting.get(0);
  }
}
