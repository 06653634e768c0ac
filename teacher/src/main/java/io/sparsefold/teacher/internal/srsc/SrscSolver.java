package io.sparsefold.teacher.internal.srsc;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.internal.ActiveSetSolver;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solver;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * Support-regularised sparse coding (Yang et al. 2017, Algorithm 1). The problem is not convex, so
 * the codes are defined by this path: from its exact lasso code each row takes 50 proximal gradient
 * steps, once against fixed neighbours, or in each of five sweeps over a batch graph.
 */
public final class SrscSolver implements Solver {
  /**
   * The value that marks an atom as used, where the neighbours use it and its value would be zero.
   */
  public static final float EPSILON = 1e-6f;

  /** The paper's iteration, on every atom. */
  public static final Solver LITERAL = new SrscSolver(task -> () -> new ProximalGradient(task), 1);

  /** The same iterates, computed on the few atoms that can be nonzero. */
  public static final Solver WORKING_SET = new SrscSolver(WorkingSetProximalGradient::forTask, 1);

  private static final int STEPS = 50;
  private static final int SWEEPS = 5;
  private static final int BLOCK = 32;

  private final Function<CodingTask, Supplier<Descent>> rowSolvers;
  private final int groupSize;

  /** Takes the proximal gradient steps on one row of a task. Not thread-safe. */
  interface Descent {
    /** The code after so many steps from a start, while the neighbours' supports stay fixed. */
    SparseVector descend(int row, SparseVector start, SupportPenaltyWeights penalties, int steps);
  }

  private SrscSolver(Function<CodingTask, Supplier<Descent>> rowSolvers, int groupSize) {
    this.rowSolvers = rowSolvers;
    this.groupSize = groupSize;
  }

  /** The paper's P-parallel descent: so many rows at once, from their neighbours' stale codes. */
  public static Solver parallel(int rows) {
    return new SrscSolver(
        WorkingSetProximalGradient::forTask, Require.atLeast("parallel-cd's P", rows, 1));
  }

  /** L, the inverse of the step size. */
  static double lipschitz(CodingTask task) {
    double curvature = task.dictionary().largestEigenvalue() + task.problem().ridge();
    return curvature > 0 ? 1.01 * curvature : 1;
  }

  @Override
  public Optional<String> whyNot(CodingTask task) {
    return task.problem().method() == Method.SRSC && task.graph() != null
        ? Optional.empty()
        : Optional.of("it is for `method=srsc`");
  }

  @Override
  public Solution solve(CodingTask task, ExecutionContext context) {
    Graph graph = Objects.requireNonNull(task.graph());
    SparseMatrix given = task.start();
    SparseMatrix start =
        given != null ? given : ActiveSetSolver.LASSO.solve(task.lasso(), context).codes();
    SparseVector[] codes = new SparseVector[start.rows()];
    Arrays.setAll(codes, start::row);
    SparseMatrix referenceCodes = task.referenceCodes();
    int total = Math.min(task.stopping().steps(), referenceCodes == null ? SWEEPS * STEPS : STEPS);
    IntFunction<SparseVector> neighbors =
        referenceCodes != null ? referenceCodes::row : row -> codes[row];
    Supplier<Descent> workers = rowSolvers.apply(task);
    OrderedParallelSweep sweep =
        referenceCodes == null && groupSize == 1 ? new OrderedParallelSweep(graph) : null;
    for (int done = 0; done < total; done += STEPS) {
      int steps = Math.min(STEPS, total - done);
      // Each thread's way to a row's next code.
      Supplier<IntFunction<SparseVector>> updaters =
          () -> {
            Descent solver = workers.get();
            SupportPenaltyWeights penalties = new SupportPenaltyWeights(task.dictionary().size());
            return row -> {
              penalties.collect(graph.neighbors()[row], graph.weights()[row], neighbors);
              return solver.descend(row, codes[row], penalties, steps);
            };
          };
      if (sweep != null) {
        sweep.run(
            context,
            () -> {
              IntFunction<SparseVector> update = updaters.get();
              return row -> codes[row] = update.apply(row);
            });
      } else {
        inGroups(codes, referenceCodes != null ? codes.length : groupSize, updaters, context);
      }
    }
    return new Solution(SparseMatrix.of(codes, task.dictionary().size()), Double.NaN, true);
  }

  /** Updates groups of rows in turn. No row sees the new code of another in its group. */
  private static void inGroups(
      SparseVector[] codes,
      int group,
      Supplier<IntFunction<SparseVector>> updaters,
      ExecutionContext context) {
    SparseVector[] updated = new SparseVector[Math.min(group, codes.length)];
    for (int done = 0; done < codes.length; done += updated.length) {
      int first = done;
      int count = Math.min(updated.length, codes.length - first);
      context.forEachWith(
          count,
          BLOCK,
          () -> {
            IntFunction<SparseVector> update = updaters.get();
            return i -> updated[i] = update.apply(first + i);
          });
      System.arraycopy(updated, 0, codes, first, count);
    }
  }
}
