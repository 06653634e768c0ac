package io.sparsefold.data.internal.write;

import io.sparsefold.core.Dataset.Batch;
import java.io.IOException;

/** Puts rows into a file of one format. */
interface Sink {
  /** Appends rows, with the ids and cells that the header names. */
  void write(Batch batch) throws IOException;

  /** Completes the file. */
  default void finish() throws IOException {}
}
