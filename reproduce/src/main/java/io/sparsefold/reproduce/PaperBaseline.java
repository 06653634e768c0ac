package io.sparsefold.reproduce;

import io.sparsefold.core.DenseMatrix;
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
      new PaperBaseline(
          "blockwise",
          "blockwise",
          AlternatingMinimization.BLOCKWISE,
          DictionaryUpdates.named("blockwise"),
          false);

  static final PaperBaseline AUGMENTED_LAGRANGIAN =
      new PaperBaseline(
          "augmented-lagrangian",
          "augmented-lagrangian",
          AlternatingMinimization.AUGMENTED,
          DictionaryUpdates.named("augmented-lagrangian"),
          false);

  /** The time that a round took, and the mean objective after it. */
  record Step(double codingSeconds, double updateSeconds, double objective) {
    double seconds() {
      return codingSeconds + updateSeconds;
    }
  }

  /** Every round's step, and the last round's result. */
  record LearningCurve(List<Step> steps, AlternatingMinimization.Round last) {
    double codingSeconds() {
      return steps.stream().mapToDouble(Step::codingSeconds).sum();
    }

    double updateSeconds() {
      return steps.stream().mapToDouble(Step::updateSeconds).sum();
    }

    double seconds() {
      return codingSeconds() + updateSeconds();
    }

    double objective() {
      return steps.get(steps.size() - 1).objective();
    }
  }

  /** A solver that codes to a tolerance, followed by the Lagrange-dual update. */
  static PaperBaseline withLagrangeDual(String solver, double tolerance) {
    StoppingCriterion stopping = new StoppingCriterion(tolerance, StoppingCriterion.EXACT.steps());
    return new PaperBaseline(
        solver, solver, stopping, DictionaryUpdates.named("lagrange-dual"), false);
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
    return Dictionary.of(
        LabeledDataset.unit(DenseMatrix.of(atoms), ExecutionContext.SERIAL).toDense());
  }

  /** The same algorithm, replacing dead and little-used atoms as the teacher does. */
  PaperBaseline replacing() {
    return new PaperBaseline(name + ", atoms replaced", solver, stopping, update, true);
  }

  /** This algorithm, after rounds that are thrown away so that the JIT's work is not timed. */
  PaperBaseline afterWarmUp(CodingTask task, ExecutionContext execution) {
    learn(task, 2, execution);
    return this;
  }

  LearningCurve learn(CodingTask task, int rounds, ExecutionContext execution) {
    return learn(task, rounds, execution, round -> {});
  }

  /** Learns for so many rounds. The observer's time does not count. */
  LearningCurve learn(
      CodingTask task,
      int rounds,
      ExecutionContext execution,
      Consumer<AlternatingMinimization.Round> observer) {
    List<Step> steps = new ArrayList<>();
    List<AlternatingMinimization.Round> last = new ArrayList<>();
    new AlternatingMinimization(solver, stopping, update, rounds, replaces)
        .learn(
            task,
            execution,
            round -> {
              double objective = Objective.of(round.task(), round.codes(), execution);
              steps.add(new Step(round.codingSeconds(), round.updateSeconds(), objective));
              last.clear();
              last.add(round);
              observer.accept(round);
            });
    return new LearningCurve(steps, last.get(0));
  }
}
