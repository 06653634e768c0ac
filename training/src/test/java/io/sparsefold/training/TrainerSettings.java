package io.sparsefold.training;

import io.sparsefold.training.internal.TrainerConfig;

/** Opens a trainer's settings to the tests of the internal package. */
public final class TrainerSettings {
  private TrainerSettings() {}

  /** Those that a builder gives. */
  public static TrainerConfig of(Trainer.Builder builder) {
    return builder.build().settings;
  }
}
