package io.sparsefold.training.internal;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;

/**
 * A network in training: its objective, the backend that holds it, and the passes that change it.
 */
final class TrainingState implements AutoCloseable {
  /**
   * With a batch graph, every this-many-th row has no neighbours, as in the encoder's first pass.
   */
  private static final int ALONE = 4;

  /** The steps between two looks at the error, each of which waits for the device. */
  private static final int ERROR_INTERVAL = 32;

  private final NetworkSpec spec;
  private final int group;
  private final int batch;
  private final TrainingBackend backend;
  private final ExecutionContext context;

  private long steps;

  /** A task's untrained network. */
  TrainingState(TrainingTask task, TrainerConfig config, ExecutionContext context) {
    Placement placement = Placement.of(task, config, context);
    this.spec = task.spec();
    this.group = task.plan().group();
    this.batch = placement.batch();
    this.backend = placement.backend();
    this.context = context;
  }

  /** The network as it is now. */
  Weights weights() {
    return new Weights(spec, Arrays.copyOf(backend.state(), spec.size()));
  }

  /**
   * Readies a round for the backend, on any thread and during a pass over another. The result makes
   * it the present round.
   */
  Supplier<LabeledRows> prepare(LabeledRows round) {
    Runnable load = round.hasBatchGraph() ? () -> {} : backend.prepare(round.examples());
    return () -> {
      load.run();
      return round;
    };
  }

  /**
   * Goes once over the present round's groups of rows in the given order. Returns their summed
   * error, or stops early with one that is not finite.
   *
   * @param learningRate the rate of the step that follows so many rows of this pass
   */
  double pass(LabeledRows round, int[] order, IntToDoubleFunction learningRate) {
    if (round.hasBatchGraph()) { // Its neighbours' codes change with the weights.
      backend.load(round.withAndWithoutNeighbors(new NetworkCoder(weights()), context));
    }

    int count = (round.size() + batch - 1) / batch;
    int[] starts = new int[count + 1];
    Arrays.setAll(starts, step -> (int) ((long) step * order.length / count) * group);
    int[] indices = new int[round.size()];
    Arrays.setAll(indices, i -> order[i / group] * group + i % group);
    for (int step = 0; step < count && round.hasBatchGraph(); step++) {
      for (int i = starts[step] + (int) ((steps + step) % ALONE);
          i < starts[step + 1];
          i += ALONE) {
        indices[i] += round.size();
      }
    }
    backend.order(indices);
    double error = 0;
    for (int step = 0; step < count && Double.isFinite(error); step++) {
      backend.step(
          starts[step], starts[step + 1], steps++, learningRate.applyAsDouble(starts[step]));
      if ((step + 1) % ERROR_INTERVAL == 0 || step + 1 == count) {
        error += backend.takeError();
      }
    }
    return error;
  }

  /** A copy of all that the next step depends on. */
  Snapshot snapshot() {
    float[] all = backend.state();
    int size = spec.size();
    return new Snapshot(Arrays.copyOf(all, size), Arrays.copyOfRange(all, size, all.length), steps);
  }

  /** Goes back to a snapshot, from any backend. */
  void restore(Snapshot snapshot) {
    FloatBuffer all = FloatBuffer.allocate(3 * spec.size() + 1);
    backend.restore(all.put(snapshot.weights()).put(snapshot.moments()).array());
    steps = snapshot.steps();
  }

  @Override
  public void close() {
    backend.close();
  }

  /** The weights, the optimiser's running means, and the number of steps taken. */
  record Snapshot(float[] weights, float[] moments, long steps) {}
}
