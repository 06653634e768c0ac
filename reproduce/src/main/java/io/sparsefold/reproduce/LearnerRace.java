package io.sparsefold.reproduce;

import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.learning.AlternatingMinimization.Round;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Times learners for so many rounds from the same atoms. Speed-ups are over the first. */
record LearnerRace(ExperimentContext run, String title, CodingTask task, int rounds) {
  /** The seconds of all rounds so far, and the objective after the last. */
  private record Step(double coding, double updating, double objective) {
    double seconds() {
      return coding + updating;
    }
  }

  /**
   * Enters the learners' figures and curves. The observer sees each round with its learner's name.
   */
  void run(List<PaperBaseline> learners, BiConsumer<String, Round> observer) {
    run.note(
        "The objective is twice ours, summed over the rows, as in the papers. A learner reaches one"
            + " objective when it comes within 0.1% of the worst last objective.");
    List<List<Step>> runs = learners.stream().map(one -> follow(one, observer)).toList();
    double goal =
        1.001 * runs.stream().mapToDouble(steps -> steps.get(rounds).objective).max().orElseThrow();
    Step rival = runs.get(0).get(rounds);
    for (int i = 0; i < runs.size(); i++) {
      String name = learners.get(i).name();
      Step last = runs.get(i).get(rounds);
      run.table(title)
          .add(name, "objective", last.objective)
          .add(name, "seconds", last.seconds())
          .add(name, "seconds a round", last.seconds() / rounds)
          .add(name, "speed-up", rival.seconds() / last.seconds())
          .add(name, "speed-up of codes", rival.coding / last.coding)
          .add(name, "speed-up of atoms", rival.updating / last.updating)
          .add(name, "speed-up to one objective", to(goal, runs.get(0)) / to(goal, runs.get(i)));
    }
  }

  private List<Step> follow(PaperBaseline learner, BiConsumer<String, Round> observer) {
    String name = learner.name();
    run.progress(name);
    learner.learn(task, 2, run.execution(), round -> {}); // So that the JIT's work is not timed.
    List<Step> steps = new ArrayList<>(List.of(new Step(0, 0, Double.POSITIVE_INFINITY)));
    Consumer<Round> record =
        round -> {
          Step before = steps.get(round.number() - 1);
          double objective =
              2.0 * task.rows().rows() * Objective.of(round.task(), round.codes(), run.execution());
          Step step =
              new Step(
                  before.coding + round.codingSeconds(),
                  before.updating + round.updateSeconds(),
                  objective);
          steps.add(step);
          run.curves(title + ", by round: objective")
              .add(name, "round = " + round.number(), objective);
          if (run.seed() == run.job().seed()) {
            run.curves(title + ", by time: objective")
                .add(name, "seconds = " + step.seconds(), objective);
          }
          observer.accept(name, round);
        };
    learner.learn(task, rounds, run.execution(), record);
    return steps;
  }

  private static double to(double goal, List<Step> steps) {
    return steps.stream()
        .filter(step -> step.objective <= goal)
        .findFirst()
        .orElseThrow()
        .seconds();
  }
}
