package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.clustering.GraphCandidate;
import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.clustering.internal.classify.Candidate;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.prediction.Features;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.ExactCoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The work of a {@code Clusterer}, whose builder documents the settings.
 *
 * @param ownTeacher whether the user set the teacher up, and so expects its codes to be used
 */
public record ClusterJob(
    int clusters,
    ClusteringAlgorithm algorithm,
    @Nullable Model model,
    boolean exact,
    Teacher teacher,
    boolean ownTeacher,
    @Nullable Integer neighbors,
    boolean predictor,
    long seed) {
  /** What a {@code Clustering} tells its user. */
  public record Result(
      Dataset rows,
      List<String> ids,
      GraphClustering.Partition partition,
      String on,
      List<GraphCandidate> candidates,
      List<ClusteringScore> scores,
      @Nullable Model model) {}

  /** Clusters all rows. */
  public Result run(Dataset data, ExecutionContext context) {
    Dataset rows = CodedDataset.read(data, model, teacher, context.listener());
    Matrix raw = rows.read().rows();
    requireEnough(raw, rows.name());
    int[] classes = rows.hasLabels() ? Labels.of(rows.labels()).ids() : null;
    CodedDataset coded = code(rows, context);
    GraphClustering graphs = coded == null ? null : graphs(coded);

    GraphClustering.Partition partition;
    List<GraphCandidate> candidates = List.of();
    boolean usedCodes = algorithm != ClusteringAlgorithm.NEIGHBORS;
    if (coded != null && algorithm != ClusteringAlgorithm.AUTO) {
      partition = Objects.requireNonNull(graphs).cluster(algorithm, coded.codes(), context);
    } else {
      AutoClustering.Result result = automatic(rows, coded, context);
      partition = result.partition();
      candidates = result.candidates();
      usedCodes = result.usedCodes();
    }

    warnOfArbitrarySplits(partition.ids(), coded, raw, context);

    String on = coded != null && usedCodes ? coder(coded) : GraphClustering.INPUT;
    if (coded == null && (classes != null || predictor)) {
      String purpose =
          predictor ? "to save the clusters in" : "whose codes are clustered for comparison";
      context.listener().notice("teaching a model, " + purpose);
      coded = CodedDataset.taught(teacher, rows, context.quiet());
    }
    List<ClusteringScore> scores = new ArrayList<>();
    if (coded != null && classes != null) {
      scores.add(partition.score(on, algorithm, false, classes));
      scores.addAll(comparisons(coded, graphs != null ? graphs : graphs(coded), classes, context));
    }
    Model kept = coded == null ? null : coded.model();
    if (coded != null && predictor) {
      List<String> numbers = IntStream.range(0, clusters).mapToObj(String::valueOf).toList();
      Features features = CodedDataset.forNeighbors(teacher);
      kept = Candidate.imitating(partition.ids(), numbers, raw, coded, features, seed, context);
    }
    return new Result(
        rows,
        CodedDataset.ids(rows.read(), data.skippedRows()),
        partition,
        on,
        candidates,
        scores,
        kept);
  }

  private void requireEnough(Matrix raw, String place) {
    int distinct = Duplicates.of(raw).firsts().length;
    String allowed =
        "at most %d, the number of %srows"
            .formatted(distinct, distinct < raw.rows() ? "distinct " : "");
    Require.that(clusters <= distinct, Locations.at(place, "`clusters`"), allowed, clusters);
  }

  /** Rows that differ may still be equal in what the algorithm sees of them. */
  private void warnOfArbitrarySplits(
      int[] ids, @Nullable CodedDataset coded, Matrix raw, ExecutionContext context) {
    if (coded == null) {
      return;
    }
    boolean byCodes =
        algorithm == ClusteringAlgorithm.KMEANS || algorithm == ClusteringAlgorithm.INNER_PRODUCT;
    Matrix seen =
        switch (algorithm) {
          case AUTO -> coded.prepared(CodedDataset.forNeighbors(teacher), raw, context);
          case KMEANS, INNER_PRODUCT -> RowOps.unit(coded.codes(), context);
          case SUPPORT, NEIGHBORS -> coded.prepared();
        };
    long split = Duplicates.upToRounding(seen).separated(ids);
    if (split > 0) {
      context
          .listener()
          .warning(
              "%d rows have the same %s as a row in another cluster, so their split is arbitrary: lower `clusters`%s"
                  .formatted(
                      split,
                      byCodes ? "code" : "preprocessed values",
                      byCodes ? " or `lambda`" : ", or change the preprocessing"));
    }
  }

  /** The codes, if any are needed. Exact ones use the batch graph, as the rows are one set. */
  private @Nullable CodedDataset code(Dataset rows, ExecutionContext context) {
    if (model != null) {
      return CodedDataset.of(model, rows, exact, GraphMode.BATCH, context);
    }
    boolean needed = ownTeacher || algorithm != ClusteringAlgorithm.AUTO;
    return needed || !rows.ignoredColumns().isEmpty()
        ? CodedDataset.taught(teacher, rows, context)
        : null;
  }

  private AutoClustering.Result automatic(
      Dataset rows, @Nullable CodedDataset coded, ExecutionContext context) {
    Matrix raw = rows.read().rows();
    return Locations.withLocation(
        rows.name(),
        () ->
            coded == null
                ? AutoClustering.cluster(raw, clusters, seed, context)
                : AutoClustering.cluster(
                    raw,
                    coded.prepared(CodedDataset.forNeighbors(teacher), raw, context),
                    coded.codes(),
                    clusters,
                    seed,
                    context));
  }

  /** The papers' methods on these codes and on the lasso's, and the controls without codes. */
  private List<ClusteringScore> comparisons(
      CodedDataset coded, GraphClustering graphs, int[] classes, ExecutionContext context) {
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

  private GraphClustering graphs(CodedDataset coded) {
    Problem.Edges edges = coded.model().problem().edges();
    int count = Objects.requireNonNullElse(neighbors, edges.neighbors());
    return new GraphClustering(
        coded.prepared(),
        new Problem.Edges(count, edges.weighting(), edges.bandwidth(), edges.exact()),
        clusters,
        seed);
  }

  private static String coder(CodedDataset coded) {
    return coded.exact() ? "teacher" : "encoder";
  }
}
