package io.sparsefold.workflows;

import io.sparsefold.models.Model;
import io.sparsefold.workflows.internal.race.BenchmarkPage;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * How a {@link SolverRace} ended.
 *
 * @param data the name of the rows
 * @param objective the best mean objective of a row
 * @param timings fastest first
 */
public record RaceResult(
    Model model,
    String data,
    int rows,
    int threads,
    double objective,
    double accuracy,
    List<SolverTiming> timings) {
  /**
   * How a solver did.
   *
   * @param runs its finished runs, from the loosest tolerance to the tightest
   * @param note why it did not start, or did not reach the accuracy; else empty
   */
  public record SolverTiming(String solver, List<TimedRun> runs, double accuracy, String note) {
    /** Its fastest run that reached the accuracy. */
    public Optional<TimedRun> finish() {
      return runs.stream()
          .filter(run -> run.suboptimality() <= accuracy)
          .min(Comparator.comparingDouble(TimedRun::seconds));
    }

    /** That run or, failing it, its most accurate one. */
    public Optional<TimedRun> best() {
      return finish()
          .or(() -> runs.stream().min(Comparator.comparingDouble(TimedRun::suboptimality)));
    }

    /** Its time to the accuracy, which is infinite if it did not get there. */
    public double seconds() {
      return finish().map(TimedRun::seconds).orElse(Double.POSITIVE_INFINITY);
    }
  }

  /**
   * One run of a solver, from its own start.
   *
   * @param tolerance what it was told to stop at
   * @param suboptimality how far its objective ended from the best, relative to that
   * @param certificate its own bound on how far it is from optimal, or NaN if it has none
   */
  public record TimedRun(
      double tolerance,
      double seconds,
      double objective,
      double suboptimality,
      double certificate) {}

  /** The fastest solver, if any reached the accuracy. */
  public Optional<SolverTiming> winner() {
    return timings.stream().findFirst().filter(first -> first.finish().isPresent());
  }

  /** How many times as long as the winner a solver took, if it got there. */
  public Optional<Double> ratio(SolverTiming timing) {
    return timing.finish().map(run -> run.seconds() / timings.get(0).seconds());
  }

  /** The result in a sentence. */
  public String verdict() {
    if (winner().isEmpty()) {
      return "No solver reached the accuracy: raise `timeLimit` or `accuracy`, or lower `sample`.";
    }
    SolverTiming first = timings.get(0);
    String lead =
        timings.stream()
            .skip(1)
            .findFirst()
            .flatMap(
                second ->
                    ratio(second)
                        .map(
                            ratio ->
                                String.format(
                                    Locale.ROOT,
                                    ", %.1f times as fast as %s",
                                    ratio,
                                    second.solver())))
            .orElse("");
    return String.format(
        Locale.ROOT, "The winner is %s: %.3g s%s.", first.solver(), first.seconds(), lead);
  }

  /** Writes an HTML page that plots suboptimality against time. It opens offline. */
  public void writeReport(Path file) {
    BenchmarkPage.of(this).write(file);
  }
}
