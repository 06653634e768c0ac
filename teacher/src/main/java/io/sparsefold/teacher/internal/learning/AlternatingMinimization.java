package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Learns a dictionary by coding all the rows and updating the atoms in turn (Lee et al. 2006). Each
 * coding step starts from the last one's codes.
 *
 * @param stopping when each coding step stops
 * @param replaces whether dead atoms are reseeded, and every ten rounds {@linkplain DeadAtoms
 *     little used} ones too
 */
public record AlternatingMinimization(
    @Nullable String solver,
    StoppingCriterion stopping,
    DictionaryUpdate update,
    int iterations,
    boolean replaces) {
  /** One pass over the codes between updates, as the blockwise paper has it. */
  public static final StoppingCriterion BLOCKWISE = StoppingCriterion.steps(1);

  /** The augmented Lagrangian's inner loop, whose length its paper leaves open. */
  public static final StoppingCriterion AUGMENTED = StoppingCriterion.steps(25);

  /** Codes that the next update will outdate need not be exact. */
  private static final StoppingCriterion ROUGH =
      new StoppingCriterion(1e-3, StoppingCriterion.EXACT.steps());

  /** The rounds that must remain for replaced atoms to be learned. */
  private static final int SETTLING_ROUNDS = 10;

  /**
   * The result of one round.
   *
   * @param number counts from 1
   * @param task the task with the updated dictionary
   * @param codes the codes that the dictionary was fitted to
   */
  public record Round(
      int number,
      CodingTask task,
      SparseMatrix codes,
      double codingSeconds,
      double updateSeconds) {}

  /** The teacher's way. Given enough rounds, solvers whose papers interleave the steps do so. */
  static AlternatingMinimization of(
      CodingTask task, @Nullable String solver, DictionaryUpdate update, int iterations) {
    StoppingCriterion stopping = ROUGH;
    if (iterations >= 2 * SETTLING_ROUNDS && "blockwise".equals(solver)) {
      stopping = BLOCKWISE;
    } else if (iterations >= 2 * SETTLING_ROUNDS && "augmented-lagrangian".equals(solver)) {
      stopping = AUGMENTED;
    }
    // SRSC's steps cannot bring in an atom that no neighbour uses, so a new one would stay dead.
    boolean replaces = task.problem().method() != Method.SRSC;
    return new AlternatingMinimization(solver, stopping, update, iterations, replaces);
  }

  /** A few more rounds for atoms that are nearly learned, none of which is replaced. */
  static CodingTask polish(
      CodingTask task, DictionaryUpdate update, int iterations, ExecutionContext context) {
    return new AlternatingMinimization(null, ROUGH, update, iterations, false)
        .learn(task, context, round -> {});
  }

  /** The task with the learned dictionary. The observer sees each round. */
  public CodingTask learn(CodingTask first, ExecutionContext context, Consumer<Round> observer) {
    CodingTask task = first.withStopping(stopping);
    for (int number = 1; number <= iterations; number++) {
      context.progress("refining the dictionary", number - 1, iterations);
      long start = System.nanoTime();
      SparseMatrix codes = Solvers.solve(solver, task, context.quiet()).codes();
      long coded = System.nanoTime();
      Matrix rows = task.wholeRows(codes);
      SufficientStatistics sums = SufficientStatistics.of(rows, codes, context);
      DenseMatrix atoms = update.update(task.dictionary().atoms(), sums, context);
      task = task.withDictionary(Dictionary.of(atoms, context)).withStart(codes);
      double updateSeconds = (System.nanoTime() - coded) / 1e9;
      observer.accept(new Round(number, task, codes, (coded - start) / 1e9, updateSeconds));
      int[] stale = stale(number, task.dictionary(), sums);
      if (stale.length > 0) {
        atoms = AtomInitializer.reseeded(atoms, stale, rows, codes, context);
        task =
            task.withDictionary(Dictionary.of(atoms, context))
                .withStart(DeadAtoms.without(stale, codes));
      }
    }
    context.progress("refining the dictionary", iterations, iterations);
    return first.withDictionary(task.dictionary());
  }

  private int[] stale(int number, Dictionary dictionary, SufficientStatistics sums) {
    if (!replaces || number == iterations) {
      return new int[0];
    }
    return number % SETTLING_ROUNDS == 0 && number + SETTLING_ROUNDS <= iterations
        ? DeadAtoms.of(dictionary, sums)
        : IntStream.range(0, dictionary.size()).filter(k -> !sums.uses(k)).toArray();
  }
}
