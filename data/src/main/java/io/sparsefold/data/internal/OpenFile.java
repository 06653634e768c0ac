package io.sparsefold.data.internal;

import io.sparsefold.core.Listener;
import io.sparsefold.data.internal.images.ImageFiles;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A user's file, opened by its format. */
record OpenFile(Input input, String format, DataFile data) implements AutoCloseable {
  static OpenFile of(Path path, ReadOptions options, Listener listener) {
    Input input = Input.open(path, listener);
    input.declare(options.encoding());
    Formats.Format format = Formats.of(input);
    return new OpenFile(input, format.name(), input.guard(() -> format.opener().open(input)));
  }

  boolean isImages() {
    return data instanceof ImageFiles;
  }

  List<Entry> contents(ReadOptions options) {
    return input.guard(() -> data.contents(options));
  }

  /** Whether it has an array or a column of just this name. */
  boolean has(String name, ReadOptions options) {
    return contents(options).stream().anyMatch(entry -> entry.name().equals(name));
  }

  List<String> labels(@Nullable String name, ReadOptions options) {
    return input.guard(() -> data.labels(name, options));
  }

  @Override
  public void close() {
    input.guard(
        () -> {
          data.close();
          input.close();
          return this;
        });
  }
}
