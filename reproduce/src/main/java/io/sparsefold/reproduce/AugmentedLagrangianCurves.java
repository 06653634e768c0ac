package io.sparsefold.reproduce;

import io.sparsefold.core.Matrix;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.reproduce.PaperBaseline.Step;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.learning.AlternatingMinimization;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Figures 1 to 3 and Table 1 of Liu, Ying and Liang: their augmented Lagrangian against
 * feature-sign with the Lagrange dual, at learning GraphSC codes for k-means.
 */
record AugmentedLagrangianCurves(ExperimentContext context, PaperImages images) {
  private static final int NEIGHBORS = 3;
  private static final int RESTARTS = 10;
  private static final double LAMBDA = 0.05;
  private static final List<PaperBaseline> ALGORITHMS =
      List.of(
          PaperBaseline.withLagrangeDual("feature-sign", 1e-2), PaperBaseline.AUGMENTED_LAGRANGIAN);
  private static final Map<String, List<Integer>> CLUSTERS =
      Map.of("PIE", List.of(4, 20, 36, 52, 68), "COIL-20", List.of(2, 8, 14, 20));

  /** The published seconds an iteration of each algorithm. */
  private static final Map<String, List<Double>> SECONDS =
      Map.of("PIE", List.of(31.2, 0.74), "COIL-20", List.of(68.7, 1.19));

  /** Figures 1 and 2. */
  static void clustering(ExperimentContext context) {
    PaperImages.each(context, set -> new AugmentedLagrangianCurves(context, set).byClusters());
  }

  /** Figure 3 and Table 1. */
  static void convergence(ExperimentContext context) {
    PaperImages.each(context, set -> new AugmentedLagrangianCurves(context, set).byIterations());
  }

  private void byClusters() {
    context.note(
        "The paper prints these results only as curves, so no published figure is given. Each seed"
            + " draws one set of classes, and each learner has 15 iterations.");
    ClusteringTable table = ClusteringTable.of(context, images.name());
    List<Integer> counts =
        context.fullOrQuick(Objects.requireNonNull(CLUSTERS.get(images.name())), List.of(2, 4));
    for (int count : counts) {
      compare(table, count);
    }
    table.draw(
        List.of("lasso", ALGORITHMS.get(0).name(), ALGORITHMS.get(1).name()), "clusters", counts);
  }

  private void compare(ClusteringTable table, int count) {
    LabeledDataset data = images.reduced(context, true).randomClasses(count, context.seed());
    ClusteringTable.Trial trial = table.trial("c = " + count, data, NEIGHBORS);
    trial.controls(images.raw().randomClasses(count, context.seed()), RESTARTS);
    MethodConfig lasso = new MethodConfig(Method.LASSO, images.atoms(), LAMBDA, 0, 0);
    trial.kMeans("lasso", LabeledDataset.unit(lasso.codes(context, data)), RESTARTS, lasso);
    for (PaperBaseline algorithm : ALGORITHMS) {
      Matrix codes =
          algorithm.learn(task(data), context.fullOrQuick(15, 4), context.loud()).codes();
      trial.kMeans(algorithm.name(), LabeledDataset.unit(codes), RESTARTS, images.atoms());
    }
  }

  private void byIterations() {
    ResultTable table = context.table(images.name() + ": an iteration", "learner");
    int rounds = context.fullOrQuick(40, 5);
    List<Double> published = Objects.requireNonNull(SECONDS.get(images.name()));
    List<Step> ends = ALGORITHMS.stream().map(algorithm -> follow(algorithm, rounds)).toList();
    for (int i = 0; i < ends.size(); i++) {
      String algorithm = ALGORITHMS.get(i).name();
      table.measured(algorithm, "seconds", ends.get(i).seconds() / rounds);
      table.measured(algorithm, "speed-up", ends.get(0).seconds() / ends.get(i).seconds());
      table.measured(algorithm, "last objective", ends.get(i).objective());
      table.published(algorithm, "seconds", published.get(i));
      table.published(algorithm, "speed-up", Math.rint(published.get(0) / published.get(i)));
    }
  }

  private Step follow(PaperBaseline algorithm, int rounds) {
    LabeledDataset data = images.reduced(context, true);
    CodingTask task = task(data);
    ResultChart nmi = context.curves(images.name() + ": NMI by iteration", "iteration", "NMI");
    Consumer<AlternatingMinimization.Round> score =
        round -> {
          if (round.number() <= 2 || round.number() % 5 == 0) {
            double value = data.kMeans(context, LabeledDataset.unit(round.codes()), RESTARTS).nmi();
            nmi.measured(algorithm.name(), round.number(), value);
          }
        };
    PaperBaseline.LearningCurve history =
        algorithm.afterWarmUp(task, context.loud()).learn(task, rounds, context.loud(), score);
    ResultChart objective =
        context.curves(images.name() + ": objective by iteration", "iteration", "objective");
    for (int i = 0; i < rounds; i++) {
      objective.measured(algorithm.name(), i + 1, history.steps().get(i).objective());
    }
    return history.last();
  }

  private CodingTask task(LabeledDataset data) {
    context.note(
        "The paper leaves these open: λ is 0.05 and γ is 1, with 3 neighbours; rows and codes have"
            + " length 1. Between dictionary steps the augmented Lagrangian takes 25 shrinkage"
            + " steps, and feature-sign sweeps to an optimality residual of 0.01.");
    Dictionary start =
        PaperBaseline.randomAtoms(
            context.atoms(images.atoms()), images.components(), context.seed());
    return CodingTask.of(start, Problem.of(Method.GRAPHSC, LAMBDA, 1), data.rows())
        .withGraph(context.graph(data, NEIGHBORS));
  }
}
