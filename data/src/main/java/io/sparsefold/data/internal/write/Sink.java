package io.sparsefold.data.internal.write;

import io.sparsefold.core.Matrix;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** Puts rows into a file of one format. */
interface Sink extends Closeable {
  /** Appends rows. There is an id for each, or none at all. */
  void write(Matrix rows, List<String> ids) throws IOException;

  /** Completes the file. */
  void finish() throws IOException;

  /** Gives up temporary space. */
  @Override
  default void close() throws IOException {}
}
