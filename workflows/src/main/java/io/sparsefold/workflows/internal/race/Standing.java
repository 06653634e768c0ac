package io.sparsefold.workflows.internal.race;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * How a solver did.
 *
 * @param laps its finished runs, from the loosest tolerance to the tightest
 * @param note why it did not start, or did not reach the accuracy; else empty
 */
public record Standing(String solver, List<Lap> laps, double accuracy, String note) {
  /** Its fastest run that reached the accuracy. */
  public Optional<Lap> finish() {
    return laps.stream()
        .filter(lap -> lap.suboptimality() <= accuracy)
        .min(Comparator.comparingDouble(Lap::seconds));
  }

  /** That run or, failing it, its most accurate one. */
  public Optional<Lap> best() {
    return finish().or(() -> laps.stream().min(Comparator.comparingDouble(Lap::suboptimality)));
  }

  /** Its time to the accuracy, which is infinite if it did not get there. */
  public double seconds() {
    return finish().map(Lap::seconds).orElse(Double.POSITIVE_INFINITY);
  }
}
