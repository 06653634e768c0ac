package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.cluster.ClusteringMetrics;
import io.sparsefold.clustering.internal.cluster.KMeans;
import io.sparsefold.core.Matrix;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.learning.AlternatingMinimization;
import java.util.List;

/**
 * Figures 1 to 3 and Table 1 of Liu, Ying and Liang: their augmented Lagrangian against
 * feature-sign with the Lagrange dual, at learning GraphSC codes for k-means.
 *
 * @param reduced the images' principal components
 * @param counts the numbers of clusters, rising
 * @param published seconds an iteration, of feature-sign and then of the augmented Lagrangian
 */
record AugmentedLagrangianCurves(
    ExperimentContext context,
    ExperimentResult result,
    String name,
    LabeledDataset raw,
    LabeledDataset reduced,
    int atoms,
    List<Integer> counts,
    List<Double> published) {
  private static final int NEIGHBORS = 3;
  private static final int RESTARTS = 10;
  private static final double LAMBDA = 0.05;
  private static final String LASSO = "lasso";
  private static final List<PaperBaseline> ALGORITHMS =
      List.of(
          PaperBaseline.withLagrangeDual("feature-sign", 1e-2), PaperBaseline.AUGMENTED_LAGRANGIAN);

  /** Figures 1 and 2. */
  static void clustering(ExperimentContext context, ExperimentResult result) {
    result.unlessMissing(() -> pie(context, result).byClusters());
    result.unlessMissing(() -> coil(context, result).byClusters());
  }

  /** Figure 3 and Table 1. */
  static void convergence(ExperimentContext context, ExperimentResult result) {
    result.unlessMissing(() -> pie(context, result).byIterations());
    result.unlessMissing(() -> coil(context, result).byIterations());
  }

  private static AugmentedLagrangianCurves pie(ExperimentContext context, ExperimentResult result) {
    LabeledDataset raw =
        context
            .whole(PaperDataset.PIE)
            .lastOfEachClass(21)
            .firstClasses(context.fullOrQuick(68, 8));
    return new AugmentedLagrangianCurves(
        context,
        result,
        "PIE",
        raw,
        raw.principal(context.fullOrQuick(64, 24), context.execution()),
        context.fullOrQuick(128, 32),
        context.fullOrQuick(List.of(4, 20, 36, 52, 68), List.of(4, 8)),
        List.of(31.2, 0.74));
  }

  private static AugmentedLagrangianCurves coil(
      ExperimentContext context, ExperimentResult result) {
    LabeledDataset raw =
        context.whole(PaperDataset.COIL_20).firstClasses(context.fullOrQuick(20, 4));
    return new AugmentedLagrangianCurves(
        context,
        result,
        "COIL-20",
        raw,
        raw.principal(context.fullOrQuick(175, 24), context.execution()),
        context.fullOrQuick(256, 32),
        context.fullOrQuick(List.of(2, 8, 14, 20), List.of(2, 4)),
        List.of(68.7, 1.19));
  }

  private void byClusters() {
    result.note(
        "The paper prints these results only as curves, so no published figure is given. Each seed"
            + " draws one set of classes, and each learner has 15 iterations.");
    ClusteringTable table = new ClusteringTable(context, result, name);
    for (int count : counts) {
      context.progress(name, counts.indexOf(count), counts.size());
      for (long seed : context.seeds()) {
        LabeledDataset data = reduced.randomClasses(count, seed);
        ClusteringTable.ClusteringRun trial = table.trial("c = " + count, data, NEIGHBORS, seed);
        trial.controls(raw.randomClasses(count, seed), RESTARTS);
        MethodConfig lasso = new MethodConfig(Method.LASSO, atoms, LAMBDA, 0, 0);
        trial.kMeans(LASSO, () -> unit(lasso.codes(context, data, seed)), RESTARTS, lasso);
        for (PaperBaseline algorithm : ALGORITHMS) {
          PaperBaseline.LearningCurve history =
              algorithm.learn(task(data, seed), context.fullOrQuick(15, 4), context.execution());
          trial.kMeans(algorithm.name(), () -> unit(history.last().codes()), RESTARTS, atoms);
        }
      }
    }
    table.draw(
        List.of(LASSO, ALGORITHMS.get(0).name(), ALGORITHMS.get(1).name()), "clusters", counts);
  }

  private void byIterations() {
    ResultTable table = result.table(name + ": an iteration", "learner");
    int rounds = context.fullOrQuick(40, 5);
    for (long seed : context.seeds()) {
      List<PaperBaseline.LearningCurve> histories =
          ALGORITHMS.stream().map(algorithm -> follow(algorithm, rounds, seed)).toList();
      for (int i = 0; i < histories.size(); i++) {
        String algorithm = ALGORITHMS.get(i).name();
        table.measured(algorithm, "seconds", histories.get(i).seconds() / rounds);
        table.measured(
            algorithm, "speed-up", histories.get(0).seconds() / histories.get(i).seconds());
        table.measured(algorithm, "last objective", histories.get(i).objective());
        table.published(algorithm, "seconds", published.get(i));
        table.published(algorithm, "speed-up", Math.rint(published.get(0) / published.get(i)));
      }
    }
  }

  private PaperBaseline.LearningCurve follow(PaperBaseline algorithm, int rounds, long seed) {
    CodingTask task = task(reduced, seed);
    ResultChart nmi = result.curves(name + ": NMI by iteration", "iteration", "NMI");
    PaperBaseline.LearningCurve history =
        algorithm
            .afterWarmUp(task, context.execution())
            .learn(
                task,
                rounds,
                context.execution(),
                round -> {
                  context.progress(name + ", " + algorithm.name(), round.number(), rounds);
                  if (round.number() <= 2 || round.number() % 5 == 0) {
                    nmi.measured(algorithm.name(), round.number(), nmi(round, seed));
                  }
                });
    ResultChart objective =
        result.curves(name + ": objective by iteration", "iteration", "objective");
    for (int i = 0; i < rounds; i++) {
      objective.measured(algorithm.name(), i + 1, history.steps().get(i).objective());
    }
    return history;
  }

  private double nmi(AlternatingMinimization.Round round, long seed) {
    int[] clusters =
        KMeans.cluster(unit(round.codes()), reduced.classes(), RESTARTS, seed, context.execution());
    return ClusteringMetrics.of(reduced.labels(), clusters).nmi();
  }

  private CodingTask task(LabeledDataset data, long seed) {
    result.note(
        "The paper leaves these open: λ is 0.05 and γ is 1, with 3 neighbours; rows and codes have"
            + " length 1. Between dictionary steps the augmented Lagrangian takes 25 shrinkage"
            + " steps, and feature-sign sweeps to an optimality residual of 0.01.");
    return CodingTask.of(
            PaperBaseline.randomAtoms(atoms, data.rows().columns(), seed),
            Problem.of(Method.GRAPHSC, LAMBDA, 1),
            data.rows())
        .withGraph(ClusteringTable.graph(context, data, NEIGHBORS));
  }

  private Matrix unit(Matrix codes) {
    return LabeledDataset.unit(codes, context.execution());
  }
}
