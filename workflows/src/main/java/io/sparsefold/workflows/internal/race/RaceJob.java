package io.sparsefold.workflows.internal.race;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.EdgeWeights;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.convex.ConvexSolvers;
import io.sparsefold.workflows.internal.DataInput;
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
    DataInput data,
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
      Require.that(graph != GraphMode.NONE, "`graph`", "batch or reference", Require.word(graph));
      Require.that(
          accuracy >= 1e-7 && accuracy < 1, "`accuracy`", "from 1e-7 to below 1", accuracy);
      Require.positive("`timeLimit`", seconds);
    }
  }

  /** Runs the race. The other inputs are files that the report must not overwrite. */
  public BenchmarkResult run(ExecutionContext context, Path... otherInputs) {
    Outputs.check(data.filesAnd(otherInputs), report);
    Taught taught;
    try (RowSource source = data.open(context.listener())) {
      taught = Taught.from(source, teacher, seed, context);
    }
    CodingTask task = task(taught, context);
    SolverBenchmark race = new SolverBenchmark(task, rules.accuracy(), rules.seconds(), context);
    BenchmarkResult outcome =
        new BenchmarkResult(
            taught.model(),
            task.rows().rows(),
            race.best(),
            rules.accuracy(),
            race.among(entrants(task)));
    if (report != null) {
      BenchmarkPage.of(outcome, data.toString(), context.threads()).write(report);
    }
    return outcome;
  }

  private CodingTask task(Taught taught, ExecutionContext context) {
    Matrix rows = taught.prepared(context);
    ExactCoder coding = ExactCoder.of(taught.model());
    CodingTask plain = CodingTask.of(coding.dictionary(), taught.model().problem(), rows);
    CodingTask batch =
        weights == null
            ? coding.task(rows, GraphMode.BATCH, context)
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
