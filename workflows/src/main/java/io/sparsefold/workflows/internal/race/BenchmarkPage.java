package io.sparsefold.workflows.internal.race;

import io.sparsefold.core.internal.Require;
import io.sparsefold.eval.internal.page.Chart;
import io.sparsefold.eval.internal.page.Page;
import java.util.List;
import java.util.Locale;

/** A race as a page: the winner, suboptimality against time, and the table. */
final class BenchmarkPage {
  /** Where a run that is as good as the best is drawn on the logarithmic axis. */
  private static final double FLOOR = 1e-8;

  private BenchmarkPage() {}

  static Page of(BenchmarkResult outcome, String data, int threads) {
    Chart chart =
        new Chart("Suboptimality against time", "seconds", "relative suboptimality").logX().logY();
    for (SolverTiming standing : outcome.standings()) {
      if (!standing.laps().isEmpty()) {
        chart.line(
            standing.solver(),
            standing.laps().stream().mapToDouble(TimedRun::seconds).toArray(),
            standing.laps().stream()
                .mapToDouble(lap -> Math.max(FLOOR, lap.suboptimality()))
                .toArray());
      }
    }
    String problem =
        format(
            "%s on %d rows of %s, with %d atoms and %d %s",
            Require.word(outcome.model().method()),
            outcome.rows(),
            data,
            outcome.model().atoms(),
            threads,
            threads == 1 ? "thread" : "threads");
    String goal =
        format(
            "Each solver had to come within %.1e, relative, of the best objective, %.7g a row.",
            outcome.accuracy(), outcome.objective());
    return new Page("Solver race", problem)
        .verdict(outcome.winner().isPresent(), outcome.verdict(), List.of(goal))
        .figures(chart)
        .paragraph("Each point is a whole solve from the solver's own start, at one tolerance.")
        .table(
            List.of("solver", "seconds", "against the winner", "suboptimality", "note"),
            outcome.standings().stream().map(standing -> line(outcome, standing)).toList(),
            outcome.winner().isPresent() ? 0 : -1);
  }

  private static List<String> line(BenchmarkResult outcome, SolverTiming standing) {
    return List.of(
        standing.solver(),
        standing.finish().map(lap -> format("%.3g", lap.seconds())).orElse(""),
        outcome.ratio(standing).map(ratio -> format("%.1f×", ratio)).orElse(""),
        standing.best().map(lap -> format("%.1e", lap.suboptimality())).orElse(""),
        standing.note());
  }

  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
