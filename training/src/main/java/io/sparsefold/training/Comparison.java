package io.sparsefold.training;

import io.sparsefold.teacher.internal.EncoderChoice;
import java.util.Locale;

/**
 * A trained encoder beside the exact solver, on rows that were held out.
 *
 * @param error the mean squared distance to the true codes or, for OMP, the squared residual beyond
 *     theirs
 * @param relativeError that, as a share of the true codes' energy
 */
public record Comparison(double error, double relativeError, Side encoder, Side solver) {
  /**
   * How one of the two does.
   *
   * @param explainedVariance the share of the prepared rows' variance that its codes explain
   * @param microseconds its time for a row of a batch, on one thread
   */
  public record Side(double explainedVariance, double microseconds) {}

  /** How many times as fast as the solver the encoder is. */
  public double speedUp() {
    return solver.microseconds / encoder.microseconds;
  }

  /** Whether the encoder is too far off, or saves too little time, to be preferred. */
  public boolean solverIsBetter() {
    return !(relativeError <= EncoderChoice.CLOSE) || speedUp() < EncoderChoice.WORTHWHILE;
  }

  /** Which to use, and why, in a sentence. */
  public String verdict() {
    return String.format(
        Locale.ROOT,
        "%s runs at %.1f× the solver's speed, with an error of %.1f%% of the true codes' energy.",
        solverIsBetter()
            ? "The exact solver (`exact`) is the better choice: the encoder"
            : "Use the encoder: it",
        speedUp(),
        100 * relativeError);
  }
}
