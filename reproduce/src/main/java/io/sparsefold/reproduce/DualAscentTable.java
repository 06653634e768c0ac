package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.cluster.ClusteringMetrics;
import io.sparsefold.clustering.internal.cluster.KMeans;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.EdgeWeights;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.List;

/** Table I of Jiang, Qiao and Zhang: GraphSC on PIE with each code solver, and k-means after it. */
final class DualAscentTable {
  private static final int NEIGHBORS = 5;
  private static final int RESTARTS = 10;
  private static final double TOLERANCE = 1e-2;
  private static final List<String> COLUMNS =
      List.of("accuracy", "NMI", "objective", "seconds", "speed-up", "speed-up of coding");

  /** A solver, and its published accuracy, NMI, objective and seconds. */
  private record PublishedSolver(String solver, List<Double> published) {}

  private static final List<PublishedSolver> SOLVERS =
      List.of(
          new PublishedSolver("feature-sign", List.of(0.580, 0.788, 323.1, 565.6)),
          new PublishedSolver("ccd", List.of(0.564, 0.785, 323.6, 2098.5)),
          new PublishedSolver("fista", List.of(0.580, 0.788, 323.1, 397.6)),
          new PublishedSolver("dual-fista", List.of(0.671, 0.827, 331.5, 259.9)),
          new PublishedSolver("dual-bb", List.of(0.685, 0.845, 323.1, 230.0)),
          new PublishedSolver("dual-fixed", List.of(0.699, 0.857, 327.0, 227.2)),
          new PublishedSolver("nadga", List.of(0.713, 0.862, 328.2, 227.4)),
          new PublishedSolver("relaxation", List.of()));

  private DualAscentTable() {}

  static void run(ExperimentContext context, ExperimentResult result) {
    result.note(
        "Every solver codes to the same optimality residual, 0.01, from the same random atoms. The"
            + " paper's solvers stop by different rules. Speed-ups are over feature-sign, and the"
            + " objective is the paper's: twice ours, summed over the rows.");
    result.note(
        "Each seed draws one set of people; the paper draws 10, as `seeds=10` does. It leaves open"
            + " the heat kernel's bandwidth and the scaling: here that is the mean squared distance"
            + " to a neighbour, and rows and codes have length 1.");
    ExecutionContext execution = context.execution();
    LabeledDataset raw = context.whole(PaperDataset.PIE).firstClasses(context.fullOrQuick(68, 8));
    LabeledDataset reduced = raw.principal(context.fullOrQuick(100, 30), execution);
    int people = context.fullOrQuick(60, 6);
    ResultTable table = result.table("PIE, " + people + " people", "solver");
    ClusteringTable controls = new ClusteringTable(context, result, "Controls");
    for (long seed : context.seeds()) {
      LabeledDataset data = reduced.randomClasses(people, seed);
      CodingTask task = task(data, context.fullOrQuick(200, 60), seed, execution);
      List<PaperBaseline.LearningCurve> histories =
          SOLVERS.stream().map(line -> history(context, line.solver(), task)).toList();
      for (int i = 0; i < SOLVERS.size(); i++) {
        enter(
            table,
            SOLVERS.get(i).solver(),
            histories.get(i),
            histories.get(0),
            data,
            seed,
            execution);
      }
      ClusteringTable.ClusteringRun trial = controls.trial("c = " + people, data, NEIGHBORS, seed);
      trial.controls(raw.randomClasses(people, seed), RESTARTS);
      MethodConfig lasso = new MethodConfig(Method.LASSO, task.dictionary().size(), 0.05, 0, 0);
      trial.kMeans(
          "lasso, k-means",
          () -> LabeledDataset.unit(lasso.codes(context, data, seed), execution),
          RESTARTS,
          lasso);
    }
    for (PublishedSolver line :
        context.fullOrQuick(SOLVERS.subList(0, 7), List.<PublishedSolver>of())) {
      double[] values = line.published().stream().mapToDouble(value -> value).toArray();
      table.published(line.solver(), COLUMNS, values);
      table.published(line.solver(), "speed-up", Math.round(56560 / values[3]) / 100.0);
    }
  }

  private static CodingTask task(
      LabeledDataset data, int atoms, long seed, ExecutionContext execution) {
    Neighbors nearest =
        NeighborIndex.exact(data.rows(), execution).searchSelf(NEIGHBORS, execution);
    Problem.Edges edges =
        new Problem.Edges(NEIGHBORS, Weighting.HEAT, EdgeWeights.bandwidth(nearest), true);
    return CodingTask.of(
            PaperBaseline.randomAtoms(atoms, data.rows().columns(), seed),
            Problem.of(Method.GRAPHSC, 0.05, 1).withEdges(edges),
            data.rows())
        .withGraph(EdgeWeights.batch(edges, data.rows(), nearest));
  }

  private static PaperBaseline.LearningCurve history(
      ExperimentContext context, String solver, CodingTask task) {
    int rounds = context.fullOrQuick(20, 4);
    return PaperBaseline.withLagrangeDual(solver, TOLERANCE)
        .afterWarmUp(task, context.execution())
        .learn(
            task,
            rounds,
            context.execution(),
            round -> context.progress(solver, round.number(), rounds));
  }

  private static void enter(
      ResultTable table,
      String solver,
      PaperBaseline.LearningCurve history,
      PaperBaseline.LearningCurve featureSign,
      LabeledDataset data,
      long seed,
      ExecutionContext execution) {
    int[] clusters =
        KMeans.cluster(
            LabeledDataset.unit(history.last().codes(), execution),
            data.classes(),
            RESTARTS,
            seed,
            execution);
    ClusteringMetrics scores = ClusteringMetrics.of(data.labels(), clusters);
    double[] values = {
      scores.accuracy(),
      scores.nmi(),
      2 * data.size() * history.objective(),
      history.seconds(),
      featureSign.seconds() / history.seconds(),
      featureSign.codingSeconds() / history.codingSeconds()
    };
    for (int c = 0; c < values.length; c++) {
      table.measured(solver, COLUMNS.get(c), values[c]);
    }
  }
}
