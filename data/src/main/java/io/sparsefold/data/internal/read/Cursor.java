package io.sparsefold.data.internal.read;

import io.sparsefold.core.Dataset.Batch;
import java.io.Closeable;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One pass over rows, in batches of the size that suits the format. */
@FunctionalInterface
public interface Cursor extends Closeable {
  /** The number of values that a batch should have, so that it stays in the processor's cache. */
  int VALUES = 1 << 17;

  /** The next rows, or null after the last. */
  @Nullable Batch next() throws IOException;

  /** What rounding to float32 did to the rows so far; null if the format loses nothing by it. */
  default @Nullable RoundingCheck rounding() {
    return null;
  }

  /** After the last row: why the rows may not be what was meant, and the cure. */
  default Optional<String> doubt() {
    return Optional.empty();
  }

  @Override
  default void close() throws IOException {}

  /** How many rows of a width make a batch. */
  static int rowsFor(long width) {
    return (int) Math.max(1, VALUES / Math.max(16, width));
  }
}
