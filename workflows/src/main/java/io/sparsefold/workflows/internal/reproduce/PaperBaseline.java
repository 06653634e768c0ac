package io.sparsefold.workflows.internal.reproduce;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Dictionary;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.StoppingCriterion;
import io.sparsefold.teacher.internal.learning.AlternatingMinimization;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import io.sparsefold.teacher.internal.updates.DictionaryUpdates;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * A paper's pair of code solver and dictionary update, run as published: with a clock on each step.
 */
record PaperBaseline(
    String name,
    String solver,
    StoppingCriterion budget,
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

  /** Every round's step, and what the last one came to. */
  record Course(List<Step> steps, AlternatingMinimization.Round last) {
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
    StoppingCriterion budget = new StoppingCriterion(tolerance, StoppingCriterion.EXACT.steps());
    return new PaperBaseline(
        solver, solver, budget, DictionaryUpdates.named("lagrange-dual"), false);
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

  /** The same learner, replacing dead and idle atoms as the teacher does. */
  PaperBaseline replacing() {
    return new PaperBaseline(name + ", atoms replaced", solver, budget, update, true);
  }

  /** This learner, after rounds that are thrown away so that the JIT's work is not timed. */
  PaperBaseline warmedUp(CodingTask task, ExecutionContext context) {
    learn(task, 2, context);
    return this;
  }

  Course learn(CodingTask task, int rounds, ExecutionContext context) {
    return learn(task, rounds, context, round -> {});
  }

  /** Learns for so many rounds. The observer's time does not count. */
  Course learn(
      CodingTask task,
      int rounds,
      ExecutionContext context,
      Consumer<AlternatingMinimization.Round> observer) {
    List<Step> steps = new ArrayList<>();
    List<AlternatingMinimization.Round> last = new ArrayList<>();
    new AlternatingMinimization(solver, budget, update, rounds, replaces)
        .learn(
            task,
            context,
            round -> {
              double objective = Objective.of(round.task(), round.codes(), context);
              steps.add(new Step(round.codingSeconds(), round.updateSeconds(), objective));
              last.clear();
              last.add(round);
              observer.accept(round);
            });
    return new Course(steps, last.get(0));
  }
}
