package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.internal.Budget;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Dictionary;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.updates.CodeSums;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Learns a dictionary by coding all the rows and updating the atoms in turn (Lee et al. 2006). Each
 * coding goes on from the last one's codes.
 */
record Alternation(@Nullable String solver, DictionaryUpdate update, int iterations) {
  /** Codes that the next update will outdate need not be exact. */
  private static final Budget ROUGH = new Budget(1e-3, Budget.EXACT.steps());

  /** The task with the learned dictionary. */
  CodingTask learn(CodingTask first, Run run) {
    CodingTask task = first.withBudget(ROUGH);
    for (int done = 0; done < iterations; done++) {
      run.progress("refining the dictionary", done, iterations);
      SparseMatrix codes = Solvers.solve(solver, task, run.quiet()).codes();
      CodeSums sums = CodeSums.of(task.rows(), codes, run);
      DenseMatrix atoms = update.update(task.dictionary().atoms(), sums, run);
      // SRSC's steps cannot bring in an atom that no neighbour uses, so a new one would stay dead.
      if (task.problem().method() != Method.SRSC && done + 1 < iterations) {
        int[] dead = IntStream.range(0, atoms.rows()).filter(k -> !sums.uses(k)).toArray();
        atoms = Seeds.reseeded(atoms, dead, task.rows(), codes, run);
      }
      task = task.withDictionary(Dictionary.of(atoms, run)).withStart(codes);
    }
    run.progress("refining the dictionary", iterations, iterations);
    return first.withDictionary(task.dictionary());
  }
}
