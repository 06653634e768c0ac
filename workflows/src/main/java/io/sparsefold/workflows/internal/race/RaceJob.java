package io.sparsefold.workflows.internal.race;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Run;
import io.sparsefold.data.internal.Source;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.EdgeWeights;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoding;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.convex.ConvexSolvers;
import io.sparsefold.workflows.internal.Data;
import io.sparsefold.workflows.internal.Outputs;
import io.sparsefold.workflows.internal.Taught;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Teaches a model, and races the solvers at coding its rows.
 *
 * @param weights the user's own graph, if the teacher has one
 * @param report the page to write, if any
 */
public record RaceJob(
    Data data,
    Teacher.Builder teacher,
    @Nullable Matrix weights,
    long seed,
    Rules rules,
    @Nullable Path report) {
  /**
   * Who runs, and how far.
   *
   * @param solvers their names; none for every solver of the method
   * @param graph whether rows are coupled, or each is tied to its neighbours' fixed codes
   * @param accuracy the relative suboptimality to reach
   * @param seconds the longest that one run may take
   */
  public record Rules(List<String> solvers, GraphMode graph, double accuracy, double seconds) {
    /** Checks the names and ranges. */
    public Rules {
      solvers = solvers.stream().distinct().toList();
      solvers.forEach(Solvers::named);
      Require.that(graph != GraphMode.NONE, "--graph", "batch or reference", Require.word(graph));
      Require.that(
          accuracy >= 1e-7 && accuracy < 1, "--accuracy", "from 1e-7 to below 1", accuracy);
      Require.positive("--time-limit", seconds);
    }
  }

  /** Runs the race. The other inputs are files that the report must not overwrite. */
  public Outcome run(Run run, Path... otherInputs) {
    Outputs.check(data.filesAnd(otherInputs), report);
    Taught taught;
    try (Source source = data.open(run.listener())) {
      taught = Taught.from(source, teacher, seed, run);
    }
    CodingTask task = task(taught, run);
    Race race = new Race(task, rules.accuracy(), rules.seconds(), run);
    Outcome outcome =
        new Outcome(
            taught.model(),
            task.rows().rows(),
            race.best(),
            rules.accuracy(),
            race.among(entrants(task)));
    if (report != null) {
      RacePage.of(outcome, data.toString(), run.threads()).write(report);
    }
    return outcome;
  }

  private CodingTask task(Taught taught, Run run) {
    Matrix rows = taught.prepared(run);
    ExactCoding coding = ExactCoding.of(taught.model());
    CodingTask plain = CodingTask.of(coding.dictionary(), taught.model().problem(), rows);
    CodingTask batch =
        weights == null
            ? coding.task(rows, GraphMode.BATCH, run)
            : plain.withGraph(EdgeWeights.given(weights, rows.rows()));
    var graph = batch.graph();
    return graph != null && rules.graph() == GraphMode.REFERENCE
        ? batch.tiedTo(graph, taught.codes())
        : batch;
  }

  /** Those that were named, or else all that suit the method, even if not this very task. */
  private List<String> entrants(CodingTask task) {
    if (!rules.solvers().isEmpty()) {
      return rules.solvers();
    }
    Set<String> convex = ConvexSolvers.suit(task) ? ConvexSolvers.byName().keySet() : Set.of();
    return Solvers.names().stream()
        .filter(name -> Solvers.named(name).whyNot(task).isEmpty() || convex.contains(name))
        .toList();
  }
}
