package io.sparsefold.data.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.images.ImageFiles;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A user's file, opened by its format. Every failure names it. */
record OpenFile(Input input, String format, DataFile data) implements AutoCloseable {
  static OpenFile of(Path path, ReadOptions options, Listener listener) {
    Input input = Input.open(path, options.encoding, listener);
    try {
      Formats.Format format = Formats.of(input);
      return new OpenFile(input, format.name(), input.guard(() -> format.opener().apply(input)));
    } catch (InputException e) {
      input.close();
      throw e;
    }
  }

  List<Variable> contents(ReadOptions options) {
    return input.guard(() -> data.contents(options));
  }

  List<String> labels(@Nullable String name, ReadOptions options) {
    return input.guard(() -> data.labels(name, options));
  }

  /** The named array or column, or else the obvious rows. Options that cannot apply are refused. */
  RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    if (options.patch > 0 && !(data instanceof ImageFiles)) {
      throw new InputException(
          "`patch` cuts images, but this is %s: leave it out, or give images".formatted(format));
    } else if (options.transpose && options.idColumn != null) {
      throw new InputException("an id column cannot be used together with `transpose`");
    }
    RowSet rows = data.rows(name, options);
    if (options.labels != null
        && rows.table() == null
        && data.contents(options).stream().noneMatch(it -> it.name().equals(options.labels))) {
      data.labels(options.labels, options); // It fails if the name means nothing.
    }
    rows = options.transpose && !data.transposes() ? rows.transposed(options.wanted) : rows;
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
