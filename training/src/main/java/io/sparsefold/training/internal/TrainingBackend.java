package io.sparsefold.training.internal;

import io.sparsefold.encoder.internal.TrainingBatch;

/** Holds a network's weights and its optimiser's state, and takes training steps on some device. */
interface TrainingBackend extends AutoCloseable {

  /** Takes the examples of the steps to come. */
  void load(TrainingBatch examples);

  /** Does what it can of a {@link #load} on any thread, during other steps. The result ends it. */
  default Runnable prepare(TrainingBatch examples) {
    return () -> load(examples);
  }

  /** Selects and orders some of those examples, by their indices. */
  void order(int[] indices);

  /** Learns from a run of the examples that are selected. */
  void step(int from, int to, long stepsTaken, double learningRate);

  /** The summed error of the steps since the last call. It waits for the device. */
  double takeError();

  /** A copy of the weights, Adam's means and mean squares, and the gradient's mean norm. */
  float[] state();

  /** Overwrites all that. */
  void restore(float[] state);

  @Override
  default void close() {}
}
