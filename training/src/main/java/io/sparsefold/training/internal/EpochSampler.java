package io.sparsefold.training.internal;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.models.GraphMode;
import java.util.Arrays;
import java.util.List;

/**
 * Splits an epoch's rows into rounds of bounded size. A round depends only on the seed and on its
 * number, so a resumed run meets the same rows.
 */
final class EpochSampler {
  private static final int ROUND_VALUES = 1 << 23;

  /** The teacher codes a round in parts of about this size, each a batch with its own graph. */
  private static final int PART = 2048;

  private final DistillationDataset dataset;
  private final TrainerConfig settings;
  private final int[] real;
  private final long augmented;
  private final int rounds;

  EpochSampler(DistillationDataset dataset, TrainerConfig settings) {
    this.dataset = dataset;
    this.settings = settings;
    this.real = dataset.trainingRows();
    this.augmented = settings.augmentedRows(real.length);
    double values =
        (double) (real.length + augmented) * (dataset.inputWidth(settings.encoder()) + 64);
    this.rounds = (int) Math.ceil(values / ROUND_VALUES);
  }

  /** The rounds of an epoch. */
  int rounds() {
    return rounds;
  }

  /** The most rows in a round. */
  long roundRows() {
    return (real.length + augmented + rounds - 1) / rounds;
  }

  /**
   * How often a round is gone through. Coding an augmented row costs more than learning from it.
   */
  int passes() {
    return augmented > 0 ? 2 : 1;
  }

  /** The rows that an epoch's steps take in all. */
  long epochRows() {
    return passes() * (real.length + augmented);
  }

  /** One round's rows, coded by the teacher. */
  LabeledRows round(int epoch, int round, ExecutionContext context) {
    long total = real.length + augmented;
    int[] order = Shuffle.order(real.length, settings.random(epoch, -1, 0));
    long from = total * round / rounds;
    int size = (int) (total * (round + 1) / rounds - from);
    // No part is longer than the real rows, so none holds two rows from one source.
    int partSize = settings.graph() == GraphMode.BATCH ? Math.min(PART, real.length) : PART;
    LabeledRows[] parts = new LabeledRows[(size + partSize - 1) / partSize];
    context.blocks(
        parts.length,
        1,
        (part, next) -> {
          long first = from + (long) size * part / parts.length;
          long last = from + (long) size * next / parts.length;
          int firstReal = (int) (first * real.length / total);
          int reals = (int) (last * real.length / total) - firstReal;
          int[] chosen = new int[(int) (last - first)];
          Arrays.setAll(chosen, i -> real[order[(firstReal + i) % real.length]]);
          parts[part] =
              dataset.label(
                  chosen,
                  reals,
                  settings.encoder(),
                  settings.graph(),
                  settings.random(epoch, round, part),
                  ExecutionContext.SERIAL);
        });
    return LabeledRows.join(List.of(parts));
  }
}
