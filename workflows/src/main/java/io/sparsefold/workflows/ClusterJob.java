package io.sparsefold.workflows;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.preprocessing.Preprocessing;
import io.sparsefold.core.internal.preprocessing.Step;
import io.sparsefold.data.internal.Labels;
import io.sparsefold.eval.ClusteringAlgorithm;
import io.sparsefold.eval.ClusteringScore;
import io.sparsefold.eval.GraphCandidate;
import io.sparsefold.eval.internal.clustering.AutoClustering;
import io.sparsefold.eval.internal.clustering.GraphClustering;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.workflows.internal.CodedRows;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The work of a {@link Clusterer}, whose builder documents the settings.
 *
 * @param ownTeacher whether the user set the teacher up, and so expects its codes to be used
 */
record ClusterJob(
    int clusters,
    ClusteringAlgorithm algorithm,
    @Nullable Model model,
    boolean exact,
    Teacher teacher,
    boolean ownTeacher,
    @Nullable Integer neighbors,
    long seed) {
  Clustering run(Dataset data, ExecutionContext context) {
    Dataset rows = CodedRows.read(data, model, teacher);
    Matrix raw = rows.read().rows();
    String allowed = "at most %d, the number of rows".formatted(raw.rows());
    Require.that(
        clusters <= raw.rows(), Locations.at(rows.name(), "`clusters`"), allowed, clusters);
    int[] classes = rows.hasLabels() ? Labels.of(rows.labels()).ids() : null;
    CodedRows coded = code(rows, context);
    GraphClustering graphs = coded == null ? null : graphs(coded);

    GraphClustering.Partition partition;
    List<GraphCandidate> candidates = List.of();
    boolean usedCodes = algorithm != ClusteringAlgorithm.NEIGHBORS;
    if (coded != null && algorithm != ClusteringAlgorithm.AUTO) {
      partition = Objects.requireNonNull(graphs).cluster(algorithm, coded.codes(), context);
    } else {
      AutoClustering.Result result =
          Locations.withLocation(rows.name(), () -> automatic(raw, coded, context));
      partition = result.partition();
      candidates = result.candidates();
      usedCodes = result.usedCodes();
    }

    String on = coded != null && usedCodes ? coder(coded) : GraphClustering.INPUT;
    List<ClusteringScore> scores = new ArrayList<>();
    if (classes != null) {
      scores.add(partition.score(on, algorithm, false, classes));
      if (coded == null) {
        context.listener().notice("teaching a model, whose codes are clustered for comparison");
      }
      CodedRows compared = coded != null ? coded : CodedRows.taught(teacher, rows, context.quiet());
      scores.addAll(
          comparisons(compared, graphs != null ? graphs : graphs(compared), classes, context));
    }
    return new Clustering(rows, partition, on, candidates, scores);
  }

  /** The codes, if any are needed. Exact ones use the batch graph, as the rows are one set. */
  private @Nullable CodedRows code(Dataset rows, ExecutionContext context) {
    if (model != null) {
      return CodedRows.of(model, rows, exact, GraphMode.BATCH, context);
    }
    boolean needed = ownTeacher || algorithm != ClusteringAlgorithm.AUTO;
    return needed || !rows.ignoredColumns().isEmpty()
        ? CodedRows.taught(teacher, rows, context)
        : null;
  }

  /** A teacher scales rows for its own sake. Their lengths may be what tells clusters apart. */
  private AutoClustering.Result automatic(
      Matrix raw, @Nullable CodedRows coded, ExecutionContext context) {
    if (coded == null) {
      return AutoClustering.cluster(raw, clusters, seed, context);
    }
    List<Step> steps = coded.model().preprocessing().steps();
    List<Step> kept = steps.stream().filter(step -> !(step instanceof Step.UnitLength)).toList();
    Matrix prepared = coded.prepared();
    if (kept.size() < steps.size() && !teacher.settings().containsKey("normalize")) {
      prepared = kept.isEmpty() ? raw : new Preprocessing(raw.columns(), kept).apply(raw, context);
    }
    return AutoClustering.cluster(raw, prepared, coded.codes(), clusters, seed, context);
  }

  /** The papers' methods on these codes and on the lasso's, and the controls without codes. */
  private List<ClusteringScore> comparisons(
      CodedRows coded, GraphClustering graphs, int[] classes, ExecutionContext context) {
    List<ClusteringAlgorithm> methods =
        algorithm == ClusteringAlgorithm.KMEANS
            ? List.of(ClusteringAlgorithm.KMEANS)
            : List.of(ClusteringAlgorithm.SUPPORT, ClusteringAlgorithm.INNER_PRODUCT);
    List<ClusteringAlgorithm> others = methods.stream().filter(one -> one != algorithm).toList();
    context.progress("controls", 0, 3);
    List<ClusteringScore> scores =
        new ArrayList<>(
            graphs.scores(coder(coded), coded.codes(), others, false, classes, context));
    context.progress("controls", 1, 3);
    if (coded.model().method() != Method.OMP) {
      SparseMatrix lasso = ExactCoder.of(coded.model()).lasso(coded.prepared(), context.quiet());
      scores.addAll(graphs.scores("lasso", lasso, methods, true, classes, context));
    }
    context.progress("controls", 2, 3);
    scores.addAll(graphs.controls(classes, context));
    context.progress("controls", 3, 3);
    return scores;
  }

  private GraphClustering graphs(CodedRows coded) {
    Problem.Edges edges = coded.model().problem().edges();
    int count = Objects.requireNonNullElse(neighbors, edges.neighbors());
    return new GraphClustering(
        coded.prepared(),
        new Problem.Edges(count, edges.weighting(), edges.bandwidth(), edges.exact()),
        clusters,
        seed);
  }

  private static String coder(CodedRows coded) {
    return coded.exact() ? "teacher" : "encoder";
  }
}
