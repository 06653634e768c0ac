package io.sparsefold.workflows;

import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.EdgeWeights;
import io.sparsefold.teacher.TeachingResult;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.papers.PaperSolvers;
import io.sparsefold.workflows.internal.race.SolverBenchmark;
import java.util.List;
import java.util.Set;

/**
 * Times the exact solvers to the same accuracy at coding a teacher's sample. It is immutable
 * settings.
 *
 * <pre>{@code
 * TeachingResult taught = Teacher.builder().method(Method.LASSO).build().fit(data, listener);
 * RaceResult result = SolverRace.builder().accuracy(1e-5).build().run(taught, listener);
 * }</pre>
 */
public final class SolverRace {
  private final List<String> solvers;
  private final GraphMode graph;
  private final double accuracy;
  private final double timeLimit;
  private final Job job;

  private SolverRace(Builder builder, Job job) {
    this.job = job;
    solvers = builder.solvers.stream().distinct().toList();
    graph = builder.graph;
    accuracy = builder.accuracy;
    timeLimit = Require.positive("`timeLimit`", builder.timeLimit);
    solvers.forEach(Solvers::named);
    Require.that(graph != GraphMode.NONE, "`graph`", "batch or reference", Require.word(graph));
    Require.that(accuracy >= 1e-7 && accuracy < 1, "`accuracy`", "from 1e-7 to below 1", accuracy);
  }

  /** Starts from the defaults: every solver of the method, to an accuracy of 1e-4. */
  public static Builder builder() {
    return new Builder();
  }

  /** Runs the race. */
  public RaceResult run(TeachingResult taught, Listener listener) {
    ExecutionContext context = job.context(listener);
    CodingTask task = task(taught, context);
    SolverBenchmark benchmark = new SolverBenchmark(task, accuracy, timeLimit, context);
    return new RaceResult(
        taught.model(),
        taught.sample().name(),
        task.rows().rows(),
        job.threads(),
        benchmark.best(),
        accuracy,
        benchmark.among(solverNames(task)));
  }

  private CodingTask task(TeachingResult taught, ExecutionContext context) {
    Model model = taught.model();
    Matrix rows = model.preprocessing().apply(taught.sample().read().rows(), context);
    ExactCoder coder = ExactCoder.of(model);
    CodingTask batch =
        taught
            .givenGraph()
            .map(weights -> EdgeWeights.given(weights, rows.rows()))
            .map(CodingTask.of(coder.dictionary(), model.problem(), rows)::withGraph)
            .orElseGet(() -> coder.task(rows, GraphMode.BATCH, context));
    var edges = batch.graph();
    return edges != null && graph == GraphMode.REFERENCE
        ? batch.withReference(edges, model.requireReference().codes())
        : batch;
  }

  /** Those that were named, or else all that suit the method, even if not this very task. */
  private List<String> solverNames(CodingTask task) {
    if (!solvers.isEmpty()) {
      return solvers;
    }
    Set<String> convex = task.regularizer().convex() ? PaperSolvers.byName().keySet() : Set.of();
    return Solvers.names().stream()
        .filter(name -> Solvers.named(name).whyNot(task).isEmpty() || convex.contains(name))
        .toList();
  }

  /** The settings of a race. */
  public static final class Builder extends JobBuilder<Builder> {
    private List<String> solvers = List.of();
    private GraphMode graph = GraphMode.BATCH;
    private double accuracy = 1e-4;
    private double timeLimit = 10;

    private Builder() {}

    /** The solvers, by name; by default all of the method's. */
    public Builder solvers(String... names) {
      solvers = List.of(names);
      return this;
    }

    /**
     * Whether rows are coupled (batch, the default), or linked to their neighbours' fixed codes.
     */
    public Builder graph(GraphMode mode) {
      graph = mode;
      return this;
    }

    /** How near to the best objective to get, relative to it: from 1e-7, and 1e-4 by default. */
    public Builder accuracy(double suboptimality) {
      accuracy = suboptimality;
      return this;
    }

    /** The longest that one run of a solver may take; 10 seconds by default. */
    public Builder timeLimit(double seconds) {
      timeLimit = seconds;
      return this;
    }

    /** Checks the settings. */
    public SolverRace build() {
      return new SolverRace(this, job());
    }
  }
}
