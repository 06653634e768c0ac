package io.sparsefold.workflows;

import static io.sparsefold.clustering.ClusteringAlgorithm.AUTO;
import static io.sparsefold.clustering.ClusteringAlgorithm.INNER_PRODUCT;
import static io.sparsefold.clustering.ClusteringAlgorithm.KMEANS;
import static io.sparsefold.clustering.ClusteringAlgorithm.SUPPORT;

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
import io.sparsefold.models.internal.prediction.Features;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.ExactCoder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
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
  private final ExecutionContext context;

  private Clusterer(Builder settings, Job job) {
    this.settings = settings;
    this.job = job;
    context = job.context(job.listener());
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

  /** Clusters all rows, which are held in memory. The listener hears of progress and doubts. */
  public Clustering cluster(Dataset data) {

    Dataset rows = CodedDataset.read(data, settings.model, teacher, job.listener());
    requireEnough(rows);
    boolean auto = settings.algorithm == AUTO;
    boolean teaches = settings.teacher != null || !auto;
    Classifier.refuseIf(
        settings.neighbors != null && !teaches && !rows.hasLabels(),
        "`neighbors`",
        "`algorithm=auto` builds its own graphs");
    // Exact codes use the batch graph, as the rows are one set.
    CodedDataset coded =
        settings.model != null
            ? CodedDataset.of(settings.model, rows, settings.exact, GraphMode.BATCH, context)
            : teaches ? CodedDataset.taught(teacher, rows, context) : null;
    SparseMatrix used = coded == null ? null : coded.codes();
    if (coded == null && (rows.hasLabels() || settings.predictor)) {
      context.notice("teaching a model, " + (settings.predictor ? "to save" : "for comparison"));
      coded = CodedDataset.taught(teacher, rows, context.quiet());
    }
    String coder = coded == null || coded.exact() ? "teacher" : "encoder";
    GraphClustering graphs = coded == null ? null : graphs(coded.model(), coded.prepared());
    Features features = CodedDataset.forNeighbors(teacher);
    Matrix seen =
        coded == null || used == null
            ? unscaled(rows)
            : auto ? coded.prepared(features, context) : coded.prepared();
    Matrix raw = rows.read().rows();
    Supplier<Partition> work =
        () ->
            graphs == null || used == null || auto
                ? new AutoClustering(raw, seen, settings.clusters, job.seed(), context)
                    .cluster(used)
                : graphs.cluster(settings.algorithm, used, context);
    Partition found = Locations.withLocation(rows.name(), work);
    warnIfSplit(found.ids(), seen, used);
    List<ClusteringScore> scores = new ArrayList<>();
    if (coded != null && graphs != null && rows.hasLabels()) {
      int[] classes = Labels.of(rows.labels()).ids();
      scores.add(found.score(coder, false, classes));
      scores.addAll(comparisons(coded, coder, graphs, classes));
    }
    Model model = coded == null ? null : coded.model();
    if (coded != null && settings.predictor) {
      List<String> names = IntStream.range(0, settings.clusters).mapToObj(String::valueOf).toList();
      Labels labels = new Labels(found.ids(), names);
      model = Candidate.imitating(labels, coded, features, job.seed(), context);
    }
    List<String> ids = CodedDataset.ids(rows.read(), data.skippedRows());
    return new Clustering(
        found.ids(),
        rows.idColumn().orElse("row"),
        ids,
        found.on(coder),
        found.components(),
        found.candidates(),
        List.copyOf(scores),
        model);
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

  private GraphClustering graphs(Model model, Matrix prepared) {
    var edges = GraphClustering.neighbors(model, prepared, settings.neighbors, context);
    return new GraphClustering(prepared, edges, settings.clusters, job.seed(), context.quiet());
  }

  private Matrix unscaled(Dataset rows) {
    Preprocessing steps = teacher.preprocessing(rows, context.listener()).unscaled();
    return Locations.withLocation(
        rows.name(), () -> CodedDataset.prepared(steps, rows.read().rows(), context));
  }

  /** Rows that differ may still be equal in what the algorithm sees of them. */
  private void warnIfSplit(int[] ids, Matrix rows, @Nullable Matrix codes) {
    boolean byCodes = settings.algorithm == KMEANS || settings.algorithm == INNER_PRODUCT;
    Matrix seen = byCodes && codes != null ? UnitLength.of(codes, context) : rows;
    long split = Duplicates.upToRounding(seen).separated(ids);
    if (split > 0) {
      String same = byCodes ? "code" : "preprocessed values";
      String cure = byCodes ? " or `lambda`" : ", or change the preprocessing";
      context.warning(
          "%d rows have the same %s as a row in another cluster, so their split is arbitrary: lower `clusters`%s"
              .formatted(split, same, cure));
    }
  }

  /** The papers' methods on these codes and on the lasso's, and the controls without codes. */
  private List<ClusteringScore> comparisons(
      CodedDataset coded, String coder, GraphClustering graphs, int[] classes) {
    var methods = settings.algorithm == KMEANS ? List.of(KMEANS) : List.of(SUPPORT, INNER_PRODUCT);
    var others = methods.stream().filter(one -> one != settings.algorithm).toList();
    context.progress("controls", 0, 1);
    var scores = new ArrayList<>(graphs.scores(coder, coded.codes(), others, false, classes));
    if (coded.model().method() != Method.OMP) {
      SparseMatrix lasso = ExactCoder.of(coded.model()).lasso(coded.prepared(), context.quiet());
      scores.addAll(graphs.scores("lasso", lasso, methods, true, classes));
    }
    scores.addAll(graphs.controls(classes));
    context.progress("controls", 1, 1);
    return scores;
  }

  /** The settings of a clusterer. One that is out of range throws an {@code InputException}. */
  public static final class Builder extends JobBuilder<Builder> {
    private int clusters;
    private ClusteringAlgorithm algorithm = AUTO;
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
