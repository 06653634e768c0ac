package io.sparsefold.workflows;

import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Require;
import io.sparsefold.eval.internal.Page;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.EdgeWeights;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.TeachingResult;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solver;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.papers.PaperSolvers;
import io.sparsefold.workflows.RaceResult.SolverTiming;
import io.sparsefold.workflows.RaceResult.TimedRun;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.BinaryOperator;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;

/**
 * Times the exact solvers to the same accuracy at coding a teacher's sample. It is immutable
 * settings.
 *
 * <pre>{@code
 * TeachingResult taught = Teacher.builder().method(Method.LASSO).build().fit(data, listener);
 * RaceResult result = SolverRace.builder().accuracy(1e-5).build().run(taught, listener);
 * }</pre>
 *
 * <p>A solver is run from its own start at ever tighter tolerances until it gets there, and then
 * between the last two. So every time is that of a whole, ordinary solve: set-up and certificate
 * count, and judging the codes does not. Where the method is defined by its path, the best is the
 * default solver's result, and each solver takes all of its steps.
 */
public final class SolverRace {
  private static final double LOOSEST = 0.3;

  /** A solver gets extra runs, to narrow its time down, until they have taken so many seconds. */
  private static final double ALLOWANCE = 1;

  private static final int BISECTIONS = 3;
  private static final int REPEATS = 3;
  private static final Comparator<TimedRun> BY_TIME = Comparator.comparingDouble(TimedRun::seconds);

  private final Builder settings;
  private final Job job;

  private SolverRace(Builder settings, Job job) {
    this.settings = settings;
    this.job = job;
  }

  /** Starts from the defaults: every solver of the method, to an accuracy of 1e-4. */
  public static Builder builder() {
    return new Builder();
  }

  /** Runs the race. */
  public RaceResult run(TeachingResult taught, Listener listener) {
    ExecutionContext context = job.context(listener);
    CodingTask task = task(taught, context);
    double best = Objective.of(task, task.codes(context), context);
    List<String> names = solverNames(task);
    List<SolverTiming> timings = new ArrayList<>();
    for (String name : names) {
      context.progress("racing", timings.size(), names.size());
      timings.add(timing(name, task, best, context));
    }
    context.progress("racing", names.size(), names.size());
    timings.sort(
        Comparator.comparingDouble(SolverTiming::seconds)
            .thenComparing(one -> one.runs().isEmpty()));
    String data = taught.sample().name();
    int rows = task.rows().rows();
    return new RaceResult(
        taught.model(), data, rows, job.threads(), best, settings.accuracy, timings);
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
    return edges != null && settings.graph == GraphMode.REFERENCE
        ? batch.withReference(edges, model.requireReference().codes())
        : batch;
  }

  /** Those that were named, or else all that suit the method, even if not this very task. */
  private List<String> solverNames(CodingTask task) {
    if (!settings.solvers.isEmpty()) {
      return settings.solvers;
    }
    Set<String> convex = task.problem().convex() ? PaperSolvers.byName().keySet() : Set.of();
    return Solvers.names().stream()
        .filter(name -> Solvers.named(name).whyNot(task).isEmpty() || convex.contains(name))
        .toList();
  }

  private SolverTiming timing(String name, CodingTask task, double best, ExecutionContext context) {
    Solver solver = Solvers.named(name);
    boolean convex = task.problem().convex();
    Optional<String> objection = solver.whyNot(task);
    Map<Double, TimedRun> runs = new TreeMap<>(Comparator.reverseOrder());
    BinaryOperator<TimedRun> faster = BinaryOperator.minBy(BY_TIME);
    DoubleFunction<TimedRun> run =
        at -> runs.merge(at, time(solver, task, at, best, context), faster);
    String note = objection.orElse(convex ? "stopped short" : "ends at other codes");
    try {
      if (objection.isEmpty()) {
        search(convex, run);
      }
    } catch (CancellationException e) {
      context.stopIfCancelled();
      note = "needs over " + Page.number(settings.timeLimit) + " s";
    }
    TimedRun finish = runs.values().stream().filter(this::reaches).min(BY_TIME).orElse(null);
    return new SolverTiming(name, List.copyOf(runs.values()), finish, finish == null ? note : "");
  }

  private void search(boolean convex, DoubleFunction<TimedRun> run) {
    double tightest = StoppingCriterion.EXACT.tolerance();
    double enough = convex ? LOOSEST : tightest;
    double failed = enough;
    TimedRun unused = run.apply(enough); // Warms the JIT up: the faster of two equal runs is kept.
    TimedRun timed = run.apply(enough);
    while (!reaches(timed) && enough > tightest) {
      // Near the optimum, the suboptimality goes with the square of the residual.
      double share = 0.9 * Math.sqrt(settings.accuracy / timed.suboptimality());
      failed = enough;
      enough = Math.max(tightest, enough * (share > 0.3 ? Math.min(share, 0.8) : 0.3));
      timed = run.apply(enough);
    }
    double spent = reaches(timed) ? timed.seconds() : ALLOWANCE;
    for (int round = 0; round < BISECTIONS + REPEATS && spent < ALLOWANCE; round++) {
      timed = run.apply(round < BISECTIONS ? Math.sqrt(failed * enough) : enough);
      enough = reaches(timed) ? timed.tolerance() : enough;
      failed = reaches(timed) ? failed : timed.tolerance();
      spent += timed.seconds();
    }
  }

  private boolean reaches(TimedRun run) {
    return run.suboptimality() <= settings.accuracy;
  }

  private TimedRun time(
      Solver solver, CodingTask task, double tolerance, double best, ExecutionContext context) {
    long start = System.nanoTime();
    Listener clock =
        new Listener() {
          @Override
          public boolean cancelled() {
            return System.nanoTime() - start > settings.timeLimit * 1e9
                || context.listener().cancelled();
          }
        };
    CodingTask limited =
        task.withStopping(new StoppingCriterion(tolerance, StoppingCriterion.EXACT.steps()));
    Solution solution = solver.solve(limited, job.context(clock));
    double seconds = (System.nanoTime() - start) / 1e9;
    double objective = Objective.of(task, solution.codes(), context);
    double excess =
        task.problem().convex() ? Math.max(0, objective - best) : Math.abs(objective - best);
    double suboptimality = excess == 0 ? 0 : excess / Math.max(best, Double.MIN_NORMAL);
    return new TimedRun(tolerance, seconds, objective, suboptimality, solution.certificate());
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
      solvers = Stream.of(names).distinct().toList();
      solvers.forEach(Solvers::named);
      return this;
    }

    /**
     * Whether rows are coupled (batch, the default), or linked to their neighbours' fixed codes.
     */
    public Builder graph(GraphMode mode) {
      Require.that(mode != GraphMode.NONE, "`graph`", "batch or reference", Require.word(mode));
      graph = mode;
      return this;
    }

    /** How near to the best objective to get, relative to it: from 1e-7, and 1e-4 by default. */
    public Builder accuracy(double suboptimality) {
      accuracy = suboptimality;
      Require.that(
          accuracy >= 1e-7 && accuracy < 1, "`accuracy`", "from 1e-7 to below 1", accuracy);
      return this;
    }

    /** The longest that one run of a solver may take; 10 seconds by default. */
    public Builder timeLimit(double seconds) {
      timeLimit = Require.positive("`timeLimit`", seconds);
      return this;
    }

    /** Checks the settings. */
    public SolverRace build() {
      return new SolverRace(snapshot(), job());
    }
  }
}
