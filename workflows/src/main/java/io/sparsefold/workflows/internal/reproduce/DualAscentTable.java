package io.sparsefold.workflows.internal.reproduce;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.eval.internal.clustering.ClusteringMetrics;
import io.sparsefold.eval.internal.clustering.KMeans;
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
  private record Line(String solver, List<Double> published) {}

  private static final List<Line> LINES =
      List.of(
          new Line("feature-sign", List.of(0.580, 0.788, 323.1, 565.6)),
          new Line("ccd", List.of(0.564, 0.785, 323.6, 2098.5)),
          new Line("fista", List.of(0.580, 0.788, 323.1, 397.6)),
          new Line("dual-fista", List.of(0.671, 0.827, 331.5, 259.9)),
          new Line("dual-bb", List.of(0.685, 0.845, 323.1, 230.0)),
          new Line("dual-fixed", List.of(0.699, 0.857, 327.0, 227.2)),
          new Line("nadga", List.of(0.713, 0.862, 328.2, 227.4)),
          new Line("relaxation", List.of()));

  private DualAscentTable() {}

  static void run(ExperimentContext study, ExperimentResult findings) {
    findings.note(
        "Every solver codes to the same optimality residual, 0.01, from the same random atoms. The"
            + " paper's solvers stop by different rules. Speed-ups are over feature-sign, and the"
            + " objective is the paper's: twice ours, summed over the rows.");
    findings.note(
        "Each seed draws one set of people; the paper draws 10, as --seeds 10 does. It leaves open"
            + " the heat kernel's bandwidth and the scaling: here that is the mean squared distance"
            + " to a neighbour, and rows and codes have length 1.");
    ExecutionContext context = study.run();
    LabeledDataset raw = study.whole(PaperDataset.PIE).firstClasses(study.either(68, 8));
    LabeledDataset reduced = raw.principal(study.either(100, 30), context);
    int people = study.either(60, 6);
    ResultTable table = findings.table("PIE, " + people + " people", "solver");
    ClusteringTable controls = new ClusteringTable(study, findings, "Controls");
    for (long seed : study.seeds()) {
      LabeledDataset data = reduced.randomClasses(people, seed);
      CodingTask task = task(data, study.either(200, 60), seed, context);
      List<PaperBaseline.Course> courses =
          LINES.stream().map(line -> course(study, line.solver(), task)).toList();
      for (int i = 0; i < LINES.size(); i++) {
        enter(table, LINES.get(i).solver(), courses.get(i), courses.get(0), data, seed, context);
      }
      ClusteringTable.Trial trial = controls.trial("c = " + people, data, NEIGHBORS, seed);
      trial.controls(raw.randomClasses(people, seed), RESTARTS);
      MethodConfig lasso = new MethodConfig(Method.LASSO, task.dictionary().size(), 0.05, 0, 0);
      trial.kMeans(
          "lasso, k-means",
          () -> LabeledDataset.unit(lasso.codes(study, data, seed), context),
          RESTARTS,
          lasso);
    }
    for (Line line : study.either(LINES.subList(0, 7), List.<Line>of())) {
      double[] values = line.published().stream().mapToDouble(value -> value).toArray();
      table.published(line.solver(), COLUMNS, values);
      table.published(line.solver(), "speed-up", Math.round(56560 / values[3]) / 100.0);
    }
  }

  private static CodingTask task(
      LabeledDataset data, int atoms, long seed, ExecutionContext context) {
    Neighbors nearest = NeighborIndex.exact(data.rows(), context).searchSelf(NEIGHBORS, context);
    Problem.Edges edges =
        new Problem.Edges(NEIGHBORS, Weighting.HEAT, EdgeWeights.bandwidth(nearest), true);
    return CodingTask.of(
            PaperBaseline.randomAtoms(atoms, data.rows().columns(), seed),
            Problem.of(Method.GRAPHSC, 0.05, 1).withEdges(edges),
            data.rows())
        .withGraph(EdgeWeights.batch(edges, data.rows(), nearest));
  }

  private static PaperBaseline.Course course(
      ExperimentContext study, String solver, CodingTask task) {
    int rounds = study.either(20, 4);
    return PaperBaseline.withLagrangeDual(solver, TOLERANCE)
        .warmedUp(task, study.run())
        .learn(task, rounds, study.run(), round -> study.progress(solver, round.number(), rounds));
  }

  private static void enter(
      ResultTable table,
      String solver,
      PaperBaseline.Course course,
      PaperBaseline.Course featureSign,
      LabeledDataset data,
      long seed,
      ExecutionContext context) {
    int[] clusters =
        KMeans.cluster(
            LabeledDataset.unit(course.last().codes(), context),
            data.classes(),
            RESTARTS,
            seed,
            context);
    ClusteringMetrics scores = ClusteringMetrics.of(data.labels(), clusters);
    double[] values = {
      scores.accuracy(),
      scores.nmi(),
      2 * data.size() * course.objective(),
      course.seconds(),
      featureSign.seconds() / course.seconds(),
      featureSign.codingSeconds() / course.codingSeconds()
    };
    for (int c = 0; c < values.length; c++) {
      table.measured(solver, COLUMNS.get(c), values[c]);
    }
  }
}
