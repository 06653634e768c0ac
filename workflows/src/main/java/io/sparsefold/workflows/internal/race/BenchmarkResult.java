package io.sparsefold.workflows.internal.race;

import io.sparsefold.models.internal.StoredModel;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * How a race ended.
 *
 * @param objective the best mean objective of a row
 * @param standings fastest first
 */
public record BenchmarkResult(
    StoredModel model, int rows, double objective, double accuracy, List<SolverTiming> standings) {
  /** The fastest solver, if any reached the accuracy. */
  public Optional<SolverTiming> winner() {
    return standings.stream().findFirst().filter(first -> first.finish().isPresent());
  }

  /** How many times as long as the winner a solver took, if it got there. */
  public Optional<Double> ratio(SolverTiming standing) {
    return standing.finish().map(lap -> lap.seconds() / standings.get(0).seconds());
  }

  /** The result in a sentence. */
  public String verdict() {
    if (winner().isEmpty()) {
      return "No solver reached the accuracy: raise `timeLimit` or `accuracy`, or lower `sample`.";
    }
    SolverTiming first = standings.get(0);
    String lead =
        standings.stream()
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
}
