package io.sparsefold.workflows.internal.reproduce;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.teacher.internal.Budget;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Dictionary;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.learning.Alternation;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import io.sparsefold.teacher.internal.updates.DictionaryUpdates;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * A paper's pair of code solver and dictionary update, run as published: with a clock on each step.
 */
record Learner(
    String name, String solver, Budget budget, DictionaryUpdate update, boolean replaces) {
  static final Learner BLOCKWISE =
      new Learner(
          "blockwise",
          "blockwise",
          Alternation.BLOCKWISE,
          DictionaryUpdates.named("blockwise"),
          false);

  static final Learner AUGMENTED_LAGRANGIAN =
      new Learner(
          "augmented-lagrangian",
          "augmented-lagrangian",
          Alternation.AUGMENTED,
          DictionaryUpdates.named("augmented-lagrangian"),
          false);

  /** The time that a round took, and the mean objective after it. */
  record Step(double codingSeconds, double updateSeconds, double objective) {
    double seconds() {
      return codingSeconds + updateSeconds;
    }
  }

  /** Every round's step, and what the last one came to. */
  record Course(List<Step> steps, Alternation.Round last) {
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
  static Learner withLagrangeDual(String solver, double tolerance) {
    Budget budget = new Budget(tolerance, Budget.EXACT.steps());
    return new Learner(solver, solver, budget, DictionaryUpdates.named("lagrange-dual"), false);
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
    return Dictionary.of(Labelled.unit(DenseMatrix.of(atoms), Run.SERIAL).toDense());
  }

  /** The same learner, replacing dead and idle atoms as the teacher does. */
  Learner replacing() {
    return new Learner(name + ", atoms replaced", solver, budget, update, true);
  }

  /** This learner, after rounds that are thrown away so that the JIT's work is not timed. */
  Learner warmedUp(CodingTask task, Run run) {
    learn(task, 2, run);
    return this;
  }

  Course learn(CodingTask task, int rounds, Run run) {
    return learn(task, rounds, run, round -> {});
  }

  /** Learns for so many rounds. The observer's time does not count. */
  Course learn(CodingTask task, int rounds, Run run, Consumer<Alternation.Round> observer) {
    List<Step> steps = new ArrayList<>();
    List<Alternation.Round> last = new ArrayList<>();
    new Alternation(solver, budget, update, rounds, replaces)
        .learn(
            task,
            run,
            round -> {
              double objective = Objective.of(round.task(), round.codes(), run);
              steps.add(new Step(round.codingSeconds(), round.updateSeconds(), objective));
              last.clear();
              last.add(round);
              observer.accept(round);
            });
    return new Course(steps, last.get(0));
  }
}
