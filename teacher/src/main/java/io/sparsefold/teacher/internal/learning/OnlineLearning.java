package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.internal.Budget;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Dictionary;
import io.sparsefold.teacher.internal.Solvers;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Online dictionary learning (Mairal, Bach, Ponce and Sapiro 2009). */
public final class OnlineLearning {
  private static final Budget ROUGH = new Budget(1e-3, Budget.EXACT.steps());

  private OnlineLearning() {}

  /**
   * The task with a learned dictionary.
   *
   * @param passes how often each row is coded; 0 leaves that to the size of the problem
   * @param nonzeros if above 0, λ is steered so that codes have so many on average
   */
  public static CodingTask learn(
      CodingTask task, int passes, int nonzeros, SplittableRandom random, Run run) {
    Matrix rows = task.rows();
    Dictionary dictionary = task.dictionary();
    Problem problem = task.problem();
    int batches = Math.max(1, rows.rows() / Math.max(512, dictionary.size()));
    long steps =
        passes > 0 ? (long) passes * batches : Math.max(batches, Math.min(60L * batches, 300));
    Surrogate surrogate = new Surrogate(dictionary.size(), dictionary.width());
    int[] order = new int[0];
    for (long step = 0; step < steps; step++) {
      run.progress("learning the dictionary", step, steps);
      long part = step % batches;
      if (part == 0) {
        order = Shuffle.order(rows.rows(), random);
      }
      Matrix batch =
          rows.select(
              Arrays.copyOfRange(
                  order,
                  (int) (part * order.length / batches),
                  (int) ((part + 1) * order.length / batches)));
      SparseMatrix codes =
          Solvers.solve(CodingTask.of(dictionary, problem, batch).withBudget(ROUGH), run.quiet())
              .codes();
      surrogate.fade((float) Math.pow(1 - 1.0 / (step + 1), 15));
      surrogate.add(batch, codes, 1);
      DenseMatrix atoms = surrogate.descend(dictionary.atoms(), 1);
      if (step % 10 == 9 && step < 0.8 * steps) {
        int[] dead = IntStream.range(0, atoms.rows()).filter(k -> surrogate.use(k) == 0).toArray();
        Arrays.stream(dead).forEach(surrogate::forget);
        atoms = Seeds.reseeded(atoms, dead, batch, codes, run);
      }
      if (nonzeros > 0) {
        double ratio = (double) codes.nonzeros() / codes.rows() / nonzeros;
        problem = problem.withLambda(problem.lambda() * Math.max(0.97, Math.min(1.03, ratio)));
      }
      dictionary = Dictionary.of(atoms, run);
    }
    run.progress("learning the dictionary", steps, steps);
    return task.withDictionary(dictionary).withProblem(problem);
  }
}
