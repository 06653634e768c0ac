package io.sparsefold.models.internal.tensor;

import java.util.List;
import java.util.function.Supplier;

/**
 * A device that computes tensors. It may queue its work: only {@link #download} has to wait.
 *
 * @param <M> a matrix on the device
 */
public interface Engine<M> extends AutoCloseable {
  /** A description that is ready to run, any number of times. */
  interface Program<M> {
    /** Overwrites the results. They may be among the inputs, which are all read first. */
    void run(List<M> inputs, List<M> results);

    /** Frees its memory before the engine is closed. */
    default void close() {}
  }

  /** Prepares the work from some inputs to some results, and sends its constants only once. */
  Program<M> compile(List<Tensor> inputs, List<Tensor> results);

  /** Copies a matrix to the device. */
  M upload(float[]... rows);

  /** Begins an upload, which the result ends. Another thread may call it while programs run. */
  default Supplier<M> send(float[]... rows) {
    return () -> upload(rows);
  }

  /** A copy of a matrix's values, row by row. */
  float[] download(M matrix);

  /** A copy with these rows, in this order, made on the device. */
  M select(M matrix, int[] rows);

  /** A view of a run of the rows, which is not freed. */
  M rows(M matrix, int from, int to);

  /** Frees a matrix now, and not when the heap is next collected. */
  void free(M matrix);

  @Override
  void close();
}
