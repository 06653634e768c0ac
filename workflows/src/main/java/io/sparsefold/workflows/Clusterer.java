package io.sparsefold.workflows;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.clustering.internal.classify.Candidate;
import io.sparsefold.clustering.internal.cluster.AutoClustering;
import io.sparsefold.clustering.internal.cluster.Duplicates;
import io.sparsefold.clustering.internal.cluster.GraphClustering;
import io.sparsefold.clustering.internal.cluster.Partition;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.ExactCoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Puts rows into clusters. It is immutable settings, and gives the same clusters for a seed on any
 * number of threads. Labels only score the result.
 *
 * <pre>{@code
 * Clustering result = Clusterer.builder().clusters(10).build().cluster(Datasets.open("rows.csv"));
 * int[] clusters = result.assignments();
 * }</pre>
 */
public final class Clusterer {
  private final Builder settings;
  private final Teacher teacher;
  private final Job job;

  private Clusterer(Builder settings, Job job) {
    this.settings = settings;
    this.job = job;
    teacher = teacher(settings.model, settings.teacher, job);
    Require.atLeast("`clusters`", settings.clusters, 1);
  }

  /** The teacher of a job that takes one or a model: the given one, or else the default. */
  static Teacher teacher(@Nullable Model model, @Nullable Teacher given, Job job) {
    if (model != null && given != null) {
      throw new InputException("`teacher` makes a new model, but `model` gives one: give only one");
    }
    return given != null ? given : job.configure(Teacher.builder()).build();
  }

  /** Starts from the defaults. The number of clusters has none. */
  public static Builder builder() {
    return new Builder();
  }

  /** As {@link #cluster(Dataset, Listener)}, with the builder's listener. */
  public Clustering cluster(Dataset data) {
    return cluster(data, job.listener());
  }

  /** Clusters all rows, which are held in memory. The listener hears of progress and doubts. */
  public Clustering cluster(Dataset data, Listener listener) {
    ExecutionContext context = job.context(listener);
    Dataset rows = CodedDataset.read(data, settings.model, teacher, listener);
    requireEnough(rows);
    if (settings.neighbors != null
        && settings.teacher == null
        && settings.algorithm == ClusteringAlgorithm.AUTO
        && !rows.hasLabels()) {
      throw new InputException(
          "`neighbors` would do nothing, because `algorithm=auto` builds its own graphs: leave it out");
    }
    // Exact codes use the batch graph, as the rows are one set.
    CodedDataset coded =
        settings.model != null
            ? CodedDataset.of(settings.model, rows, settings.exact, GraphMode.BATCH, context)
            : settings.teacher != null || settings.algorithm != ClusteringAlgorithm.AUTO
                ? CodedDataset.taught(teacher, rows, context)
                : null;
    GraphClustering graphs = coded == null ? null : graphs(coded);
    Partition partition = partition(rows, coded, graphs, context);
    if (coded == null && (rows.hasLabels() || settings.predictor)) {
      listener.notice(
          "teaching a model, "
              + (settings.predictor
                  ? "to save the clusters in"
                  : "whose codes are clustered for comparison"));
      coded = CodedDataset.taught(teacher, rows, context.quiet());
    }
    String coder = coded == null || coded.exact() ? "teacher" : "encoder";
    List<ClusteringScore> scores = new ArrayList<>();
    if (coded != null && rows.hasLabels()) {
      int[] classes = Labels.of(rows.labels()).ids();
      scores.add(partition.score(coder, false, classes));
      scores.addAll(
          comparisons(coded, coder, graphs != null ? graphs : graphs(coded), classes, context));
    }
    Model model = coded == null ? null : coded.model();
    if (coded != null && settings.predictor) {
      List<String> names = IntStream.range(0, settings.clusters).mapToObj(String::valueOf).toList();
      model =
          Candidate.imitating(
              partition.ids(),
              names,
              coded,
              CodedDataset.forNeighbors(teacher),
              job.seed(),
              context);
    }
    List<String> ids = CodedDataset.ids(rows.read(), data.skippedRows());
    return new Clustering(rows, ids, partition, partition.on(coder), scores, model);
  }

  private void requireEnough(Dataset rows) {
    int distinct = Duplicates.of(rows.read().rows()).firsts().length;
    String counted = distinct < rows.read().size() ? "distinct rows" : "rows";
    Require.that(
        settings.clusters <= distinct,
        Locations.at(rows.name(), "`clusters`"),
        "at most " + distinct + ", the number of " + counted,
        settings.clusters);
  }

  /** Rows that differ may still be equal in what the algorithm sees of them, which is warned of. */
  private Partition partition(
      Dataset rows,
      @Nullable CodedDataset coded,
      @Nullable GraphClustering graphs,
      ExecutionContext context) {
    ClusteringAlgorithm algorithm = settings.algorithm;
    boolean byCodes =
        algorithm == ClusteringAlgorithm.KMEANS || algorithm == ClusteringAlgorithm.INNER_PRODUCT;
    Matrix raw = rows.read().rows();
    Matrix seen;
    Partition found;
    if (coded == null || graphs == null || algorithm == ClusteringAlgorithm.AUTO) {
      seen =
          coded != null
              ? coded.prepared(CodedDataset.forNeighbors(teacher), context)
              : Locations.withLocation(
                  rows.name(),
                  () ->
                      CodedDataset.prepared(
                          teacher.preprocessing(rows, context.listener()).unscaled(),
                          raw,
                          context));
      SparseMatrix codes = coded == null ? null : coded.codes();
      found =
          Locations.withLocation(
              rows.name(),
              () ->
                  AutoClustering.cluster(raw, seen, codes, settings.clusters, job.seed(), context));
    } else {
      seen = byCodes ? UnitLength.of(coded.codes(), context) : coded.prepared();
      found = graphs.cluster(algorithm, coded.codes(), context);
    }
    long split = Duplicates.upToRounding(seen).separated(found.ids());
    if (split > 0) {
      String warning =
          "%d rows have the same %s as a row in another cluster, so their split is arbitrary: lower `clusters`%s"
              .formatted(
                  split,
                  byCodes ? "code" : "preprocessed values",
                  byCodes ? " or `lambda`" : ", or change the preprocessing");
      context.listener().warning(warning);
    }
    return found;
  }

  /** The papers' methods on these codes and on the lasso's, and the controls without codes. */
  private List<ClusteringScore> comparisons(
      CodedDataset coded,
      String coder,
      GraphClustering graphs,
      int[] classes,
      ExecutionContext context) {
    List<ClusteringAlgorithm> methods =
        settings.algorithm == ClusteringAlgorithm.KMEANS
            ? List.of(ClusteringAlgorithm.KMEANS)
            : List.of(ClusteringAlgorithm.SUPPORT, ClusteringAlgorithm.INNER_PRODUCT);
    List<ClusteringAlgorithm> others =
        methods.stream().filter(one -> one != settings.algorithm).toList();
    context.progress("controls", 0, 3);
    List<ClusteringScore> scores =
        new ArrayList<>(graphs.scores(coder, coded.codes(), others, false, classes, context));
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
    int count = Objects.requireNonNullElse(settings.neighbors, edges.neighbors());
    return new GraphClustering(
        coded.prepared(), count, edges.exact(), settings.clusters, job.seed());
  }

  /** The settings of a clusterer. One that is out of range throws an {@code InputException}. */
  public static final class Builder extends JobBuilder<Builder> {
    private int clusters;
    private ClusteringAlgorithm algorithm = ClusteringAlgorithm.AUTO;
    private @Nullable Model model;
    private @Nullable Teacher teacher;
    private boolean exact;
    private @Nullable Integer neighbors;
    private boolean predictor;

    private Builder() {}

    /** The number of clusters, from 1 to the number of distinct rows. */
    public Builder clusters(int count) {
      clusters = count;
      return this;
    }

    /** How to cluster; {@code AUTO} by default, which needs no codes. */
    public Builder algorithm(ClusteringAlgorithm chosen) {
      algorithm = chosen;
      return this;
    }

    /** Takes the preprocessing and the codes from this model. */
    public Builder model(Model given) {
      model = given;
      return this;
    }

    /** Takes the preprocessing and the codes from a model that this teacher learns on the rows. */
    public Builder teacher(Teacher given) {
      teacher = given;
      return this;
    }

    /** Whether to use the model's true codes even if it has an encoder; false by default. */
    public Builder exact(boolean wanted) {
      exact = wanted;
      return this;
    }

    /** The neighbours of a row in the spectral algorithms' graphs; by default the model's. */
    public Builder neighbors(int count) {
      neighbors = Require.between("`neighbors`", count, 1, Limits.NEIGHBORS);
      return this;
    }

    /** Whether the result's model gets a predictor of these clusters; false by default. */
    public Builder predictor(boolean wanted) {
      predictor = wanted;
      return this;
    }

    /** Checks the settings. */
    public Clusterer build() {
      return new Clusterer(snapshot(), job());
    }
  }
}
