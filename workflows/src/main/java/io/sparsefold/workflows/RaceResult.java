package io.sparsefold.workflows;

import io.sparsefold.core.internal.Require;
import io.sparsefold.eval.internal.Chart;
import io.sparsefold.eval.internal.Page;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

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
  /** Where a run that is as good as the best is drawn on the logarithmic axis. */
  private static final double FLOOR = 1e-8;

  /**
   * How a solver did.
   *
   * @param runs its finished runs, from the loosest tolerance to the tightest
   * @param finish the fastest of them that reached the accuracy, if any did
   * @param note why it did not start, or did not reach the accuracy; else empty
   */
  public record SolverTiming(
      String solver, List<TimedRun> runs, @Nullable TimedRun finish, String note) {
    /** Its finish or, failing that, its most accurate run. */
    public Optional<TimedRun> best() {
      return Optional.ofNullable(finish)
          .or(() -> runs.stream().min(Comparator.comparingDouble(TimedRun::suboptimality)));
    }

    /** Its time to the accuracy, which is infinite if it did not get there. */
    public double seconds() {
      return finish == null ? Double.POSITIVE_INFINITY : finish.seconds();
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
    return timings.stream().findFirst().filter(first -> first.finish() != null);
  }

  /** How many times as long as the winner a solver took, if it got there. */
  public Optional<Double> ratio(SolverTiming timing) {
    return Optional.of(timing.seconds() / timings.get(0).seconds()).filter(Double::isFinite);
  }

  /** The result in a sentence. */
  public String verdict() {
    if (winner().isEmpty()) {
      return "No solver reached the accuracy: raise `timeLimit` or `accuracy`, or lower `sample`.";
    }
    SolverTiming first = timings.get(0);
    Optional<Double> ratio = timings.stream().skip(1).findFirst().flatMap(this::ratio);
    String lead =
        ratio
            .map(it -> ", " + Page.times(it) + " as fast as " + timings.get(1).solver())
            .orElse("");
    return "The winner is %s: %s s%s."
        .formatted(first.solver(), Page.number(first.seconds()), lead);
  }

  /** Writes an HTML page that plots suboptimality against time. It opens offline. */
  public void writeReport(Path file) {
    String problem =
        "%s on %d rows of %s, with %d atoms; threads: %d"
            .formatted(Require.word(model.method()), rows, data, model.atoms(), threads);
    Page.write(file, "Solver race", problem, this);
  }

  Chart chart() {
    Chart chart =
        new Chart("Suboptimality against time", "seconds", "relative suboptimality").logX().logY();
    for (SolverTiming timing : timings) {
      chart.line(
          timing.solver,
          timing.runs.stream()
              .map(run -> new Chart.Point(run.seconds, Math.max(FLOOR, run.suboptimality), ""))
              .toList());
    }
    return chart;
  }
}
