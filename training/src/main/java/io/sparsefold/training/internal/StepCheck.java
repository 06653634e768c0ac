package io.sparsefold.training.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.TrainingBatch;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Holds a device to the CPU on one step of the run's own network, loss and size of batch. So the
 * kernels that are checked are those that train, and memory that is lacking shows at the start.
 */
final class StepCheck {
  /** Rounding can tip a value over a threshold, which changes its row's gradient. */
  private static final double TOLERANCE = 0.05;

  /**
   * The learning rate, and Adam's mean squares. So large, they make the change of a weight
   * proportional to its gradient, and far larger than the weight's own rounding.
   */
  private static final float LARGE = 1e12f;

  private StepCheck() {}

  /** Refuses a device whose step on so many of these examples differs, and else undoes the step. */
  static void require(
      String name, TrainingBackend device, TrainingBackend cpu, TrainingBatch examples, int rows) {
    List<float[]> expected = step(cpu, examples, rows);
    List<float[]> actual = step(device, examples, rows);
    for (int i = 0; i < expected.size(); i++) {
      double size = 0;
      double gap = 0;
      for (int j = 0; j < expected.get(i).length; j++) {
        double value = expected.get(i)[j];
        size += value * value;
        gap += Math.pow(actual.get(i)[j] - value, 2);
      }
      if (Double.isFinite(size) && (Double.isNaN(gap) || gap > TOLERANCE * TOLERANCE * size)) {
        throw new InputException(
            "a test step on %s differs from the CPU's by %.0f%%: update its driver, or train on the CPU"
                .formatted(name, 100 * Math.sqrt(gap / size)));
      }
    }
  }

  /** A step's error and its change of the weights. */
  private static List<float[]> step(TrainingBackend backend, TrainingBatch examples, int rows) {
    float[] before = backend.state();
    int size = before.length / 3;
    float[] flat = before.clone();
    Arrays.fill(flat, 2 * size, 3 * size, LARGE);
    backend.restore(flat);
    backend.load(examples);
    backend.order(IntStream.range(0, rows).map(row -> row % examples.rows().rows()).toArray());
    backend.step(0, rows, 0, LARGE);
    float[] change = Arrays.copyOf(backend.state(), size);
    Kernels.addScaled(-1, before, change, size);
    backend.restore(before);
    return List.of(new float[] {(float) backend.takeError()}, change);
  }
}
