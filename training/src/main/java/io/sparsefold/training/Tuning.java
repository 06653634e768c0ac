package io.sparsefold.training;

import io.sparsefold.core.InputException;
import io.sparsefold.models.Model;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a {@link Tuner} found. It is immutable. */
public final class Tuning {
  private final List<Trial> leaderboard;
  private final @Nullable Model best;

  private final double defaultError;

  Tuning(List<Trial> leaderboard, @Nullable Model best, double defaultError) {
    this.defaultError = defaultError;
    this.leaderboard = List.copyOf(leaderboard);
    this.best = best;
  }

  /**
   * Every trial: those within the time limit by rising error, then the slow, the stopped and the
   * failed.
   */
  public List<Trial> leaderboard() {
    return leaderboard;
  }

  /**
   * The error with the trainer's own settings; NaN if those diverge or do not suit, or if no trial
   * is usable.
   */
  public double defaultError() {
    return defaultError;
  }

  /** How the winner compares with the trainer's own settings, in a sentence. */
  public String verdict() {
    double error = leaderboard.get(0).error();
    if (Double.isNaN(defaultError)) {
      return "The defaults give no encoder to compare with.";
    }
    return error == defaultError
        ? "The defaults won: no other trial did better."
        : String.format(
            Locale.ROOT,
            "The winner's error is %.3g, which is %.0f%% %s the defaults' %.3g.",
            error,
            100 * Math.abs(error / defaultError - 1),
            error < defaultError ? "below" : "above",
            defaultError);
  }

  /**
   * The teacher with the encoder of the leaderboard's first trial.
   *
   * @throws InputException if every trial failed or was too slow
   */
  public Model best() {
    if (best != null) {
      return best;
    }
    double fastest =
        leaderboard.stream()
            .filter(trial -> trial.status() == Trial.Status.TOO_SLOW)
            .mapToDouble(Trial::microseconds)
            .min()
            .orElseThrow(
                () -> new InputException("every trial diverged: search lower learning rates"));
    throw new InputException(
        "no trial met the limit on encoding time, as the fastest took %s microseconds a row: raise `maxMicroseconds`, or try fewer layers"
            .formatted(new BigDecimal(fastest, new MathContext(3))));
  }
}
