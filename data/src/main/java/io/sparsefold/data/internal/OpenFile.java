package io.sparsefold.data.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.arrays.ArrayFile;
import io.sparsefold.data.internal.images.ImageFiles;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A user's file, opened by its format. Every failure names it. */
record OpenFile(DataSpec spec, Input input, String format, DataFile data) implements AutoCloseable {
  static OpenFile of(DataSpec spec, ReadOptions options, Listener listener) {
    Input input = Input.open(spec.path(), options.encoding, listener);
    return input.orClose(() -> Formats.open(spec, input));
  }

  List<Variable> contents(ReadOptions options) {
    return input.guard(() -> data.contents(options));
  }

  List<String> labels(@Nullable String name, ReadOptions options) {
    return input.guard(() -> data.labels(name, options));
  }

  /**
   * The labels of so many rows of other files. Nothing in a lone column of words tells whether the
   * first is its name, except their number.
   */
  List<String> labelsFor(long rows) {
    List<String> texts = labels(spec.name(), new ReadOptions());
    long surplus = texts.size() - rows;
    if (Math.abs(surplus) != 1 || spec.name() != null) {
      return texts;
    }
    List<String> other = labels(null, new ReadOptions().with(it -> it.header = surplus > 0));
    boolean mayBeName = texts.lastIndexOf(texts.get(0)) == 0 && !Labels.isNumber(texts.get(0));
    return other.size() == rows && (mayBeName || surplus < 0) ? other : texts;
  }

  /** The named array or column, or else the obvious rows. Options that cannot apply are refused. */
  RowSet rows(ReadOptions options) throws IOException {
    if (options.patch > 0 && !(data instanceof ImageFiles)) {
      throw new InputException("`patch` cuts images, but this is " + format + ": leave it out");
    } else if (options.transpose && options.idColumn != null) {
      throw new InputException("an id column cannot be used together with `transpose`");
    }
    RowSet rows = data.rows(spec.name(), options);
    if (options.labels != null
        && rows.table() == null
        && data.contents(options).stream().noneMatch(it -> it.name().equals(options.labels))) {
      data.labels(options.labels, options); // It fails if the name means nothing.
    }
    // An array is turned as it is read, and anything else in memory.
    rows =
        options.transpose && !(data instanceof ArrayFile) ? rows.transposed(options.wanted) : rows;
    if (rows.rows() == 0 || rows.columns() == 0) {
      throw new InputException("it is empty: it has no rows of numbers");
    }
    return rows;
  }

  @Override
  public void close() {
    input.close();
  }
}
