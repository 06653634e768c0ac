package io.sparsefold.training;

import io.sparsefold.core.InputException;
import io.sparsefold.models.Model;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a {@link Tuner} found. It is immutable. */
public final class Tuning {
  private final List<Trial> leaderboard;
  private final @Nullable Model best;

  Tuning(List<Trial> leaderboard, @Nullable Model best) {
    this.leaderboard = List.copyOf(leaderboard);
    this.best = best;
  }

  /** Every trial: those within the time limit by rising error, then the slow, then the failed. */
  public List<Trial> leaderboard() {
    return leaderboard;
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
    throw new InputException(
        leaderboard.stream()
            .filter(trial -> trial.status() == Trial.Status.TOO_SLOW)
            .map(Trial::microseconds)
            .min(Double::compare)
            .map(
                fastest ->
                    String.format(
                        Locale.ROOT,
                        "no trial met the limit on encoding time, as the fastest took %.3g"
                            + " microseconds a row: raise `maxMicroseconds`, or try fewer layers",
                        fastest))
            .orElse("every trial diverged: search lower learning rates"));
  }
}
