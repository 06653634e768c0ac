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
public record SolverTiming(String solver, List<TimedRun> laps, double accuracy, String note) {
  /** Its fastest run that reached the accuracy. */
  public Optional<TimedRun> finish() {
    return laps.stream()
        .filter(lap -> lap.suboptimality() <= accuracy)
        .min(Comparator.comparingDouble(TimedRun::seconds));
  }

  /** That run or, failing it, its most accurate one. */
  public Optional<TimedRun> best() {
    return finish()
        .or(() -> laps.stream().min(Comparator.comparingDouble(TimedRun::suboptimality)));
  }

  /** Its time to the accuracy, which is infinite if it did not get there. */
  public double seconds() {
    return finish().map(TimedRun::seconds).orElse(Double.POSITIVE_INFINITY);
  }
}
