package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.cluster.ClusteringMetrics;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.EdgeWeights;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.reproduce.PaperBaseline.Step;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.ArrayList;
import java.util.List;

/** Table I of Jiang, Qiao and Zhang: GraphSC on PIE with each code solver, and k-means after it. */
final class DualAscentTable {
  private static final int NEIGHBORS = 5;
  private static final int RESTARTS = 10;
  private static final double TOLERANCE = 1e-2;
  private static final double LAMBDA = 0.05;

  /** The paper's solvers, and ours. */
  static final List<String> SOLVERS =
      List.of(
          "feature-sign",
          "ccd",
          "fista",
          "dual-fista",
          "dual-bb",
          "dual-fixed",
          "nadga",
          "relaxation");

  private static final List<String> COLUMNS = List.of("accuracy", "NMI", "objective", "seconds");

  /** Those columns, for each of the paper's solvers. */
  private static final double[][] PUBLISHED = {
    {0.580, 0.788, 323.1, 565.6},
    {0.564, 0.785, 323.6, 2098.5},
    {0.580, 0.788, 323.1, 397.6},
    {0.671, 0.827, 331.5, 259.9},
    {0.685, 0.845, 323.1, 230.0},
    {0.699, 0.857, 327.0, 227.2},
    {0.713, 0.862, 328.2, 227.4}
  };

  private DualAscentTable() {}

  static void run(ExperimentContext context) {
    context.note(
        "Every solver codes to the same optimality residual, 0.01, from the same random atoms. The"
            + " paper's solvers stop by different rules. Speed-ups are over feature-sign, and the"
            + " objective is the paper's: twice ours, summed over the rows.");
    context.note(
        "Each seed draws one set of people; the paper draws 10, as `seeds=10` does. It leaves open"
            + " the heat kernel's bandwidth and the scaling: here that is the mean squared distance"
            + " to a neighbour, and rows and codes have length 1.");
    LabeledDataset raw = context.whole(PaperDataset.PIE).firstClasses(context.fullOrQuick(68, 8));
    LabeledDataset reduced = raw.projected(context.fullOrQuick(100, 30), true, context.execution());
    int people = context.fullOrQuick(60, 6);
    ResultTable table = context.table("PIE, " + people + " people", "solver");
    LabeledDataset data = reduced.randomClasses(people, context.seed());
    CodingTask task = task(context, data);
    List<Step> ends = new ArrayList<>();
    for (String solver : SOLVERS) {
      PaperBaseline.LearningCurve run =
          PaperBaseline.withLagrangeDual(solver, TOLERANCE)
              .afterWarmUp(task, context.loud())
              .learn(task, context.fullOrQuick(20, 4), context.loud());
      ends.add(run.last());
      ClusteringMetrics scores = data.kMeans(context, LabeledDataset.unit(run.codes()), RESTARTS);
      table.measured(solver, "accuracy", scores.accuracy()).measured(solver, "NMI", scores.nmi());
      table.measured(solver, "objective", 2 * data.size() * run.last().objective());
      table.measured(solver, "seconds", run.last().seconds());
      table.measured(solver, "speed-up", ends.get(0).seconds() / run.last().seconds());
      table.measured(solver, "speed-up of coding", ends.get(0).coding() / run.last().coding());
    }
    for (int s = 0; s < context.fullOrQuick(PUBLISHED.length, 0); s++) {
      table.published(SOLVERS.get(s), COLUMNS, PUBLISHED[s]);
      table.published(
          SOLVERS.get(s), "speed-up", Math.rint(100 * PUBLISHED[0][3] / PUBLISHED[s][3]) / 100);
    }
    MethodConfig lasso = new MethodConfig(Method.LASSO, task.dictionary().size(), LAMBDA, 0, 0);
    ClusteringTable.Trial trial =
        ClusteringTable.of(context, "Controls").trial("c = " + people, data, NEIGHBORS);
    trial.controls(raw.randomClasses(people, context.seed()), RESTARTS);
    trial.kMeans(
        "lasso, k-means", LabeledDataset.unit(lasso.codes(context, data)), RESTARTS, lasso);
  }

  private static CodingTask task(ExperimentContext context, LabeledDataset data) {
    Neighbors nearest = data.nearest(NEIGHBORS, context.execution());
    Problem.Edges edges =
        new Problem.Edges(NEIGHBORS, Weighting.HEAT, EdgeWeights.bandwidth(nearest), true);
    Dictionary start =
        PaperBaseline.randomAtoms(
            context.fullOrQuick(200, 60), data.rows().columns(), context.seed());
    return CodingTask.of(start, Problem.of(Method.GRAPHSC, LAMBDA, 1).withEdges(edges), data.rows())
        .withGraph(EdgeWeights.batch(edges, data.rows(), nearest));
  }
}
