package io.sparsefold.training;

/** How a {@link Tuner} picks the next settings to try. No settings are tried twice. */
public enum Search {
  /** At random. */
  RANDOM,
  /** Every combination, in a shuffled order. A range gives its two ends and its middle. */
  GRID,
  /** At random at first, and then by crossing and mutating the best so far. */
  GENETIC
}
