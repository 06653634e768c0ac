package io.sparsefold.training.internal;

import io.sparsefold.encoder.internal.Loss;
import java.util.SplittableRandom;

/** The clean data of a {@link DenoisingTask}, split for validation, and its corrupted copies. */
sealed interface CleanExamples permits CleanRows, CleanImages {

  /** Prepared rows after their corruption, and what each should be restored to. */
  record Pairs(float[][] corrupted, float[][] clean) {}

  /** A new loss for such rows. */
  Loss loss();

  /** The logarithms of the window that training starts from. */
  float[] logWindow();

  /** The groups of rows in an epoch. */
  long epochGroups(TrainerConfig config);

  /** So many groups from the training data, each corrupted afresh. */
  Pairs draw(int groups, SplittableRandom random);

  /** The held-out data, corrupted once. */
  Pairs heldOut(SplittableRandom random);

  /** The hash of the data. */
  String hash();

  /** The number of rows in it. */
  int rows();
}
