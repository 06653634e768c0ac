package io.sparsefold.workflows.internal.race;

import io.sparsefold.core.internal.Require;
import io.sparsefold.eval.internal.page.Chart;
import io.sparsefold.eval.internal.page.Page;
import io.sparsefold.workflows.RaceResult;
import io.sparsefold.workflows.RaceResult.SolverTiming;
import io.sparsefold.workflows.RaceResult.TimedRun;
import java.util.List;
import java.util.Locale;

/** A race as a page: the winner, suboptimality against time, and the table. */
public final class BenchmarkPage {
  /** Where a run that is as good as the best is drawn on the logarithmic axis. */
  private static final double FLOOR = 1e-8;

  private BenchmarkPage() {}

  public static Page of(RaceResult result) {
    int threads = result.threads();
    Chart chart =
        new Chart("Suboptimality against time", "seconds", "relative suboptimality").logX().logY();
    for (SolverTiming timing : result.timings()) {
      if (!timing.runs().isEmpty()) {
        chart.line(
            timing.solver(),
            timing.runs().stream().mapToDouble(TimedRun::seconds).toArray(),
            timing.runs().stream()
                .mapToDouble(timed -> Math.max(FLOOR, timed.suboptimality()))
                .toArray());
      }
    }
    String problem =
        format(
            "%s on %d rows of %s, with %d atoms and %d %s",
            Require.word(result.model().method()),
            result.rows(),
            result.data(),
            result.model().atoms(),
            threads,
            threads == 1 ? "thread" : "threads");
    String goal =
        format(
            "Each solver had to come within %.1e, relative, of the best objective, %.7g a row.",
            result.accuracy(), result.objective());
    return new Page("Solver race", problem)
        .verdict(result.winner().isPresent(), result.verdict(), List.of(goal))
        .figures(chart)
        .paragraph("Each point is a whole solve from the solver's own start, at one tolerance.")
        .table(
            List.of("solver", "seconds", "against the winner", "suboptimality", "note"),
            result.timings().stream().map(timing -> line(result, timing)).toList(),
            result.winner().isPresent() ? 0 : -1);
  }

  private static List<String> line(RaceResult result, SolverTiming timing) {
    return List.of(
        timing.solver(),
        timing.finish().map(timed -> format("%.3g", timed.seconds())).orElse(""),
        result.ratio(timing).map(ratio -> format("%.1f×", ratio)).orElse(""),
        timing.best().map(timed -> format("%.1e", timed.suboptimality())).orElse(""),
        timing.note());
  }

  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
