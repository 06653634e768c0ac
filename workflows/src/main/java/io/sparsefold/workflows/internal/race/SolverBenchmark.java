package io.sparsefold.workflows.internal.race;

import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solver;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.workflows.RaceResult.SolverTiming;
import io.sparsefold.workflows.RaceResult.TimedRun;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;

/**
 * Finds the time that each solver takes to bring one task's objective within an accuracy of the
 * best.
 *
 * <p>A solver is run from its own start at ever tighter tolerances until it gets there, and then
 * between the last two. So every time is that of a whole, ordinary solve: set-up and certificate
 * count, and judging the codes does not. Where the method is defined by its path, the best is the
 * default solver's result, and each solver takes all of its steps.
 */
public final class SolverBenchmark {
  private static final double LOOSEST = 0.3;

  /** A solver gets extra runs, to narrow its time down, until they have taken so many seconds. */
  private static final double ALLOWANCE = 1;

  private static final int BISECTIONS = 3;
  private static final int REPEATS = 3;

  private final CodingTask task;
  private final double accuracy;
  private final double limit;
  private final ExecutionContext context;
  private final double best;
  private final boolean convex;

  /** Solves the task exactly, to know the best. No run may take more seconds than the limit. */
  public SolverBenchmark(CodingTask task, double accuracy, double limit, ExecutionContext context) {
    this.task = task;
    this.accuracy = accuracy;
    this.limit = limit;
    this.context = context;
    best = Objective.of(task, Solvers.solve(task, context).codes(), context);
    convex = task.regularizer().convex();
  }

  /** The mean objective that the solvers aim at. */
  public double best() {
    return best;
  }

  /** The solvers' timings, fastest first. */
  public List<SolverTiming> among(List<String> names) {
    List<SolverTiming> timings = new ArrayList<>();
    for (String name : names) {
      context.progress("racing", timings.size(), names.size());
      timings.add(timing(name));
    }
    context.progress("racing", names.size(), names.size());
    timings.sort(
        Comparator.comparingDouble(SolverTiming::seconds)
            .thenComparing(one -> one.runs().isEmpty()));
    return timings;
  }

  private SolverTiming timing(String name) {
    Solver solver = Solvers.named(name);
    Optional<String> objection = solver.whyNot(task);
    if (objection.isPresent()) {
      return new SolverTiming(name, List.of(), accuracy, objection.get());
    }
    NavigableMap<Double, TimedRun> runs = new TreeMap<>(Comparator.reverseOrder());
    String note = "";
    try {
      TimedRun finish = approach(solver, runs);
      if (finish.suboptimality() <= accuracy) {
        narrow(solver, finish, runs);
      } else {
        note = convex ? "stopped short" : "ends at other codes";
      }
    } catch (CancellationException e) {
      context.stopIfCancelled();
      if (runs.values().stream().noneMatch(timed -> timed.suboptimality() <= accuracy)) {
        note =
            "needs over " + BigDecimal.valueOf(limit).stripTrailingZeros().toPlainString() + " s";
      }
    }
    return new SolverTiming(name, List.copyOf(runs.values()), accuracy, note);
  }

  private TimedRun approach(Solver solver, NavigableMap<Double, TimedRun> runs) {
    double tightest = StoppingCriterion.EXACT.tolerance();
    double tolerance = convex ? LOOSEST : tightest;
    time(solver, tolerance, runs); // Warms the JIT up: the faster of two equal runs is kept.
    while (true) {
      TimedRun timed = time(solver, tolerance, runs);
      if (timed.suboptimality() <= accuracy || tolerance == tightest) {
        return timed;
      }
      // Near the optimum, the suboptimality goes with the square of the residual.
      double share = 0.9 * Math.sqrt(accuracy / timed.suboptimality());
      tolerance = Math.max(tightest, tolerance * (share > 0.3 ? Math.min(share, 0.8) : 0.3));
    }
  }

  private void narrow(Solver solver, TimedRun first, NavigableMap<Double, TimedRun> runs) {
    TimedRun finish = first;
    double spent = finish.seconds();
    for (int round = 0; round < BISECTIONS + REPEATS && spent < ALLOWANCE; round++) {
      Double failed = runs.lowerKey(finish.tolerance());
      double tolerance =
          round < BISECTIONS && failed != null
              ? Math.sqrt(failed * finish.tolerance())
              : finish.tolerance();
      TimedRun timed = time(solver, tolerance, runs);
      finish = timed.suboptimality() <= accuracy ? timed : finish;
      spent += timed.seconds();
    }
  }

  private TimedRun time(Solver solver, double tolerance, NavigableMap<Double, TimedRun> runs) {
    long start = System.nanoTime();
    Listener clock =
        new Listener() {
          @Override
          public boolean cancelled() {
            return System.nanoTime() - start > limit * 1e9 || context.listener().cancelled();
          }
        };
    CodingTask limited =
        task.withStopping(new StoppingCriterion(tolerance, StoppingCriterion.EXACT.steps()));
    Solution solution = solver.solve(limited, new ExecutionContext(context.threads(), clock));
    double seconds = (System.nanoTime() - start) / 1e9;
    double objective = Objective.of(task, solution.codes(), context);
    double excess = convex ? Math.max(0, objective - best) : Math.abs(objective - best);
    double suboptimality = excess == 0 ? 0 : excess / Math.max(best, Double.MIN_NORMAL);
    TimedRun timed =
        new TimedRun(tolerance, seconds, objective, suboptimality, solution.certificate());
    runs.merge(tolerance, timed, (old, again) -> old.seconds() < seconds ? old : again);
    return timed;
  }
}
