package io.sparsefold.reproduce;

import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.models.Weighting;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Figures 1 to 3 and Table 1 of Liu, Ying and Liang: their augmented Lagrangian against
 * feature-sign with the Lagrange dual, at learning GraphSC codes for k-means.
 */
final class LagrangianCurves {
  private static final List<PaperBaseline> LEARNERS =
      List.of(
          PaperBaseline.withLagrangeDual("feature-sign", 1e-2), PaperBaseline.AUGMENTED_LAGRANGIAN);

  private LagrangianCurves() {}

  /** Figures 1 and 2. */
  static void clustering(ExperimentContext run) {
    run.note("The paper gives only curves. Each seed draws one set of classes, for 15 rounds.");
    PaperImages.each(run, true, set -> byClusters(run, set));
  }

  /** Figure 3 and Table 1. */
  static void convergence(ExperimentContext run) {
    PaperImages.each(run, true, set -> byRounds(run, set));
  }

  private static void byClusters(ExperimentContext run, PaperImages set) {
    List<Integer> counts =
        set.name().equals("PIE") ? List.of(4, 20, 36, 52, 68) : List.of(2, 8, 14, 20);
    for (int count : run.fullOrQuick(counts, List.of(2, 4))) {
      ClusteringTrial trial = set.draw(set.name() + " by classes", count, 3);
      CodingTask task = task(set, trial);
      for (PaperBaseline learner : LEARNERS) {
        var last = learner.learn(task, run.fullOrQuick(15, 4), run.execution(), round -> {});
        trial.byCodes(learner.name(), last.codes());
      }
    }
  }

  private static void byRounds(ExperimentContext run, PaperImages set) {
    LabeledDataset data = set.reduced();
    IntFunction<ClusteringTrial> after =
        round ->
            new ClusteringTrial(
                run, set.name() + " by round", "round = " + round, data, 3, KMeans.RESTARTS);
    new LearnerRace(
            run, set.name() + " by learner", task(set, after.apply(0)), run.fullOrQuick(40, 5))
        .run(
            LEARNERS,
            (name, round) -> {
              if (round.number() <= 2 || round.number() % 5 == 0) {
                after.apply(round.number()).byCodes(name, round.codes());
              }
            });
  }

  private static CodingTask task(PaperImages set, ClusteringTrial trial) {
    set.run()
        .note(
            "The paper leaves these open: λ is 0.05 and γ is 1, with 3 neighbours; rows and codes have"
                + " length 1. Between dictionary steps the augmented Lagrangian takes 25 shrinkage"
                + " steps, and feature-sign sweeps to an optimality residual of 0.01.");
    return set.task(trial, Weighting.BINARY);
  }
}
