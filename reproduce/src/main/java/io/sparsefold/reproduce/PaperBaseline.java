package io.sparsefold.reproduce;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.learning.AlternatingMinimization;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import io.sparsefold.teacher.internal.updates.DictionaryUpdates;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** A paper's pair of code solver and dictionary update, run as published: with each step timed. */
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

  /** A run so far: the seconds of all its rounds, and the mean objective after the last. */
  record Step(double coding, double updating, double objective) {
    double seconds() {
      return coding + updating;
    }
  }

  /** The run after each round, and the atoms and codes that it ends with. */
  record LearningCurve(List<Step> steps, DenseMatrix atoms, SparseMatrix codes) {
    Step last() {
      return steps.get(steps.size() - 1);
    }
  }

  /** A solver that codes to a tolerance, followed by the Lagrange-dual update. */
  static PaperBaseline withLagrangeDual(String solver, double tolerance) {
    return of(
        solver, new StoppingCriterion(tolerance, StoppingCriterion.EXACT.steps()), "lagrange-dual");
  }

  private static PaperBaseline of(String solver, StoppingCriterion stopping, String update) {
    return new PaperBaseline(solver, solver, stopping, DictionaryUpdates.named(update), false);
  }

  /** Random directions of length 1. */
  static Dictionary randomAtoms(int count, int width, long seed) {
    SplittableRandom random = new SplittableRandom(seed).split();
    float[][] atoms = new float[count][width];
    for (float[] atom : atoms) {
      for (int j = 0; j < width; j++) {
        atom[j] = (float) random.nextGaussian();
      }
    }
    return Dictionary.of(LabeledDataset.unit(DenseMatrix.of(atoms)).toDense());
  }

  /** The same algorithm, replacing dead and little-used atoms as the teacher does. */
  PaperBaseline replacing() {
    return new PaperBaseline(name + ", atoms replaced", solver, stopping, update, true);
  }

  /** This algorithm, after rounds that are thrown away so that the JIT's work is not timed. */
  PaperBaseline afterWarmUp(CodingTask task, ExecutionContext execution) {
    learn(task, 2, execution.quiet());
    return this;
  }

  LearningCurve learn(CodingTask task, int rounds, ExecutionContext execution) {
    return learn(task, rounds, execution, round -> {});
  }

  /**
   * Learns for so many rounds, and reports each as progress. The observer's time does not count.
   */
  LearningCurve learn(
      CodingTask task,
      int rounds,
      ExecutionContext execution,
      Consumer<AlternatingMinimization.Round> observer) {
    List<Step> steps = new ArrayList<>();
    LearningCurve[] curve = new LearningCurve[1];
    Consumer<AlternatingMinimization.Round> record =
        round -> {
          Step before = steps.isEmpty() ? new Step(0, 0, 0) : curve[0].last();
          steps.add(
              new Step(
                  before.coding + round.codingSeconds(),
                  before.updating + round.updateSeconds(),
                  Objective.of(round.task(), round.codes(), execution.quiet())));
          curve[0] = new LearningCurve(steps, round.task().dictionary().atoms(), round.codes());
          execution.progress(name, round.number(), rounds);
        };
    new AlternatingMinimization(solver, stopping, update, rounds, replaces)
        .learn(task, execution.quiet(), record.andThen(observer));
    return curve[0];
  }
}
