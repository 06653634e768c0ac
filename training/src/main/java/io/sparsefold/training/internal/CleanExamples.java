package io.sparsefold.training.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.ReconstructionLoss;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * The clean data of a {@link DenoisingTask}, split for validation, and its corrupted copies.
 *
 * @param logWindow the logarithms of the window that training starts from
 * @param epochGroups the groups of rows in an epoch
 * @param training gives so many groups from the training data, each corrupted afresh
 * @param heldOut the other data, corrupted once
 */
record CleanExamples(
    Loss loss,
    float[] logWindow,
    long epochGroups,
    BiFunction<Integer, SplittableRandom, Pairs> training,
    Pairs heldOut,
    String hash,
    int rows) {
  /** A few held-out rows are corrupted several times over, to make this many. */
  private static final int MIN_VALIDATION_ROWS = 1024;

  /** Prepared rows after their corruption, and what each should be restored to. */
  record Pairs(float[][] corrupted, float[][] clean) {}

  /** Rows of any kind, each of which is restored alone. */
  static CleanExamples ofRows(Preprocessing preprocessing, Matrix raw, TrainerConfig config) {
    Split split = Split.of(raw.rows(), config.validation, config.seed);
    Preprocessing.Worker worker = preprocessing.worker();
    float[] prepared = new float[preprocessing.outputWidth()];
    for (int row = 0; row < raw.rows(); row++) {
      worker.apply(raw, row, prepared); // It refuses a row that is not finite, and names it.
    }
    Corruption corruption = Objects.requireNonNull(config.corruption);
    BiFunction<IntStream, SplittableRandom, Pairs> corrupt =
        (chosen, random) -> {
          int[] places = chosen.toArray();
          Pairs pairs =
              new Pairs(new float[places.length][prepared.length], new float[places.length][]);
          Preprocessing.Worker own = preprocessing.worker();
          float[] clean = new float[raw.columns()];
          for (int i = 0; i < places.length; i++) {
            raw.copyRow(places[i], clean);
            float[] corrupted = corruption.apply(clean, random);
            if (corruption.drop() > 0) {
              Denoising.fillGaps(corrupted, preprocessing);
            }
            own.apply(corrupted, places[i], pairs.corrupted[i]);
            pairs.clean[i] = preprocessing.applyAs(clean, corrupted);
          }
          return pairs;
        };
    int[] real = split.training();
    int[] held = split.heldOut();
    IntStream repeated =
        IntStream.range(0, Math.max(held.length, MIN_VALIDATION_ROWS))
            .map(i -> held[i % held.length]);
    return new CleanExamples(
        new ReconstructionLoss(),
        new float[prepared.length],
        real.length + config.augmentedRows(real.length),
        (count, random) ->
            corrupt.apply(random.ints(count, 0, real.length).map(i -> real[i]), random),
        corrupt.apply(repeated, config.random(-1, 0, 0)),
        Provenances.hash(raw),
        raw.rows());
  }
}
