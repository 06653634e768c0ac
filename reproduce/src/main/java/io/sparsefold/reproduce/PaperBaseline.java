package io.sparsefold.reproduce;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Subspace;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.learning.AlternatingMinimization;
import io.sparsefold.teacher.internal.learning.AlternatingMinimization.Round;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** A paper's pair of code solver and dictionary update, run as published. */
record PaperBaseline(
    String name,
    String solver,
    StoppingCriterion stopping,
    DictionaryUpdate update,
    boolean replaces) {
  static final PaperBaseline BLOCKWISE =
      of("blockwise", AlternatingMinimization.BLOCKWISE, "blockwise");
  static final PaperBaseline AUGMENTED_LAGRANGIAN =
      of("augmented-lagrangian", AlternatingMinimization.AUGMENTED, "augmented-lagrangian");

  /** The blockwise paper's rival. */
  static final PaperBaseline FEATURE_SIGN = withLagrangeDual("feature-sign", 1e-4);

  /** A solver that codes to a tolerance, followed by the Lagrange-dual update. */
  static PaperBaseline withLagrangeDual(String solver, double tolerance) {
    return of(
        solver, new StoppingCriterion(tolerance, StoppingCriterion.EXACT.steps()), "lagrange-dual");
  }

  private static PaperBaseline of(String solver, StoppingCriterion stopping, String update) {
    return new PaperBaseline(solver, solver, stopping, DictionaryUpdate.named(update), false);
  }

  /** Random directions of length 1. */
  static Dictionary randomAtoms(int count, int width, long seed) {
    SplittableRandom random = new SplittableRandom(seed).split();
    float[][] atoms = new float[count][width];
    for (float[] atom : atoms) {
      for (int j = 0; j < width; j++) {
        atom[j] = (float) random.nextGaussian();
      }
      Subspace.normalize(atom);
    }
    return Dictionary.of(DenseMatrix.of(atoms));
  }

  /** The same algorithm, replacing dead and little-used atoms as the teacher does. */
  PaperBaseline replacing() {
    return new PaperBaseline(name + ", atoms replaced", solver, stopping, update, true);
  }

  /** Learns for so many rounds, and returns the last. The observer's time does not count. */
  Round learn(CodingTask task, int rounds, ExecutionContext execution, Consumer<Round> observer) {
    Round[] last = new Round[1];
    new AlternatingMinimization(solver, stopping, update, rounds, replaces)
        .learn(task, execution, observer.andThen(round -> last[0] = round));
    return last[0];
  }
}
