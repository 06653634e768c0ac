package io.sparsefold.training;

import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import org.jspecify.annotations.Nullable;

/**
 * One encoder that a {@link Tuner} trained, and how it did.
 *
 * @param number its place in the order of the search, from 1
 * @param batchSize null where the trainer chose it
 * @param augmentation null where the trainer chose it
 * @param error the mean squared distance to the true codes of the held-out rows; NaN if it failed
 * @param microseconds the time to encode a row of a batch on one thread; NaN if it failed
 * @param seconds how long the trial took
 */
public record Trial(
    int number,
    EncoderKind encoder,
    GraphMode graph,
    int layers,
    double learningRate,
    @Nullable Integer batchSize,
    @Nullable Double augmentation,
    Status status,
    double error,
    double microseconds,
    double seconds) {

  /** How a trial ended, from best to worst. */
  public enum Status {
    /** It gave an encoder that may be chosen. */
    OK,
    /** Its encoder is over the limit on encoding time. */
    TOO_SLOW,
    /** It was stopped early, far behind the best trial of its kind. */
    STOPPED,
    /** Its training diverged. */
    FAILED
  }
}
