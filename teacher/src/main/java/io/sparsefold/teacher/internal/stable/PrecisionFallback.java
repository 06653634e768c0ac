package io.sparsefold.teacher.internal.stable;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.StageProgress;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Precision;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.srsc.OrderedParallelSweep;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Turns a 32-bit solver's codes into a solution. The rows that it could not certify are solved
 * again by {@link QrActiveSet}, and certified in double.
 */
public final class PrecisionFallback {
  /** Codes with a looser tolerance are only a step of some search, and need only be sane. */
  private static final double TIGHT_TOLERANCE = 1e-5;

  // A code stays unless the new one is better by these shares of its and the empty code's cost.
  private static final double MIN_GAIN = 1e-7;
  private static final double NEGLIGIBLE_COST = 1e-13;

  private static final int MAX_SWEEPS = 200;

  private final CodingTask task;
  private final double tolerance;
  private final SparseVector empty;
  private final SparseVector[] codes;
  private final double[] certificates;
  private final boolean[] pending;

  /** Makes room for the codes of a task, which count as converged within the given tolerance. */
  public PrecisionFallback(CodingTask task, double tolerance) {
    this.task = task;
    this.tolerance = tolerance;
    empty = SparseVector.of(task.dictionary().size(), new int[0], new float[0]);
    codes = new SparseVector[task.rows().rows()];
    certificates = new double[codes.length];
    pending = new boolean[codes.length];
  }

  /** Takes a row's code. Threads may do so for different rows. */
  public void put(int row, SparseVector code, double certificate, Precision precision) {
    codes[row] = code;
    certificates[row] = certificate;
    pending[row] = needed(task.stopping(), tolerance, certificate, precision);
  }

  /** Whether a code with such a certificate and precision is solved again. */
  public static boolean needed(
      StoppingCriterion stopping, double tolerance, double certificate, Precision precision) {
    return precision == Precision.LOST
        || !Double.isFinite(certificate)
        || (precision == Precision.DOUBTFUL && tolerance > 0 && tolerance <= TIGHT_TOLERANCE)
        || (certificate > tolerance && stopping.equals(StoppingCriterion.EXACT));
  }

  /** The solution, once every row has been put. */
  public Solution finish(ExecutionContext context) {
    int[] rows = IntStream.range(0, codes.length).filter(row -> pending[row]).toArray();
    if (rows.length > 0 && task.coupled() && task.laplacian() != null) {
      sweep(context);
    } else {
      StageProgress progress =
          new StageProgress(context, "solving in double precision", rows.length);
      context.forEach(
          rows.length,
          1,
          at -> {
            RowProblem problem = problem(rows[at]);
            refine(problem, rows[at]);
            certificates[rows[at]] = problem.certificate(codes[rows[at]]);
            progress.add(1);
          });
    }
    double worst = Arrays.stream(certificates).max().orElse(0);
    return new Solution(
        SparseMatrix.of(codes, task.dictionary().size()), worst, worst <= tolerance);
  }

  /** Block coordinate descent over a batch graph, from zero if the codes are worse than that. */
  private void sweep(ExecutionContext context) {
    double cost = Objective.of(task, SparseMatrix.of(codes, task.dictionary().size()), context);
    if (!(cost
        <= Objective.of(task, Codes.zeros(codes.length, task.dictionary().size()), context))) {
      Arrays.fill(codes, empty);
    }
    OrderedParallelSweep order = new OrderedParallelSweep(Objects.requireNonNull(task.laplacian()));
    int sweeps = Math.min(MAX_SWEEPS, task.stopping().steps());
    for (int done = 0; ; done++) {
      context.forEach(
          codes.length, 1, row -> certificates[row] = problem(row).certificate(codes[row]));
      boolean converged = done > 0 && Arrays.stream(certificates).allMatch(c -> c <= tolerance);
      context.progress("solving in double precision", converged ? sweeps : done, sweeps);
      if (converged || done == sweeps) {
        return;
      }
      order.run(context, () -> row -> refine(problem(row), row));
    }
  }

  private RowProblem problem(int row) {
    SparseMatrix referenceCodes = task.referenceCodes();
    return new RowProblem(
        task, row, referenceCodes != null ? referenceCodes::row : other -> codes[other]);
  }

  private void refine(RowProblem problem, int row) {
    double emptyCost = problem.emptyObjective();
    SparseVector old = problem.objective(codes[row]) <= emptyCost ? codes[row] : empty;
    double oldCost = problem.objective(old);
    double margin = MIN_GAIN * Math.abs(oldCost) + NEGLIGIBLE_COST * emptyCost;
    codes[row] = old;
    if (problem.ridge == 0 && oldCost <= margin) {
      return;
    }
    // Pursuit is defined by its path, so it starts over, and its end counts even if it is worse.
    SparseVector found =
        QrActiveSet.solve(problem, problem.greedy ? empty : old, task.stopping().steps());
    double cost = problem.objective(found);
    if (Math.abs(cost - oldCost) <= margin
        ? problem.certificate(old) > Math.max(tolerance, problem.certificate(found))
        : cost < (problem.greedy ? emptyCost : oldCost)) {
      codes[row] = found;
    }
  }
}
