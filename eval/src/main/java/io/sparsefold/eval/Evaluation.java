package io.sparsefold.eval;

import static io.sparsefold.clustering.ClusteringAlgorithm.INNER_PRODUCT;
import static io.sparsefold.clustering.ClusteringAlgorithm.KMEANS;
import static io.sparsefold.clustering.ClusteringAlgorithm.SUPPORT;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.clustering.internal.cluster.AutoClustering;
import io.sparsefold.clustering.internal.cluster.GraphClustering;
import io.sparsefold.clustering.internal.cluster.Similarity;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.ImageShape;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.models.internal.scores.DriftDetector;
import io.sparsefold.teacher.CodeStatistics;
import io.sparsefold.teacher.internal.CodeDiagnostics;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What an {@link Evaluator} measured. */
public final class Evaluation {
  /**
   * The conclusion of an evaluation, in plain words.
   *
   * @param good whether the model can be used as it is
   */
  public record Verdict(boolean good, String headline, List<String> reasons) {}

  private static final int MAX_CLASSES = 256;
  private static final int NEIGHBORS = 10;

  /** With this many queries, the recall's standard error is about a point. */
  private static final int QUERIES = 1000;

  final Model model;
  final Sample sample;
  final List<String> labels;
  final int threads;
  final CoderComparison comparison;

  /** The encoder's codes or, without one, the teacher's. */
  final SparseMatrix codes;

  final CodeDiagnostics diagnostics;
  final CodeDiagnostics teacherDiagnostics;

  /** Whether the rows as a whole are unlike the training rows. */
  final boolean drifted;

  private final int trainingRows;
  private final double neighborRecall;
  private final List<ClusteringScore> clustering = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  /** Measures all else of the codes that were compared on a sample's prepared rows. */
  Evaluation(
      Model model,
      Sample sample,
      int trainingRows,
      Matrix prepared,
      CoderComparison comparison,
      long seed,
      ExecutionContext context) {
    this.model = model;
    this.sample = sample;
    this.trainingRows = trainingRows;
    this.comparison = comparison;
    labels = sample.data().hasLabels() ? sample.data().labels() : List.of();
    threads = context.threads();
    codes = comparison.codesOf(comparison.subject());
    teacherDiagnostics =
        CodeDiagnostics.of(model, prepared, comparison.codesOf(CoderKind.TEACHER), context);
    diagnostics = CodeDiagnostics.of(model, prepared, codes, context);
    neighborRecall = neighborRecall(prepared, codes, seed, context);

    Optional<String> drift =
        new DriftDetector(model.errors(!model.hasEncoder()))
            .add(ReconstructionErrors.of(model.dictionaryMatrix(), prepared, codes, context))
            .warning();
    drifted = drift.isPresent();
    // Other settings would not mend the codes of drifted rows, so none are advised.
    warnings.addAll(drift.map(List::of).orElse(teacherDiagnostics.warnings()));
    if (!drifted && teacherDiagnostics.sound() && !diagnostics.sound()) {
      warnings.add(
          "the encoder's codes are poor where the teacher's are not: train with more `epochs` or `layers` or, if the rows are much alike, teach with `standardize`");
    }
    if (!labels.isEmpty()) {
      cluster(prepared, Labels.of(labels), seed, context);
    }
    warnings.forEach(context.listener()::warning);
  }

  /** Whether to use the model, and why. */
  public Verdict verdict() {
    return ReportSummary.of(this);
  }

  /** How many rows were evaluated. */
  public int rows() {
    return sample.rows().rows();
  }

  /** How many rows the model is known to have learned from. By default they were left out. */
  public int trainingRows() {
    return trainingRows;
  }

  /** Where the true codes' neighbours came from. */
  public GraphMode graph() {
    return comparison.graph();
  }

  /** The encoder's error and speed, if the model has one. */
  public Optional<CoderMetrics> encoder() {
    return coders().stream().filter(one -> one.coder() == CoderKind.ENCODER).findFirst();
  }

  /** The encoder, the exact solver, and plain solvers that are stopped at the encoder's depth. */
  public List<CoderMetrics> coders() {
    return List.copyOf(comparison.metrics());
  }

  /** How well the encoder's codes describe the rows or, without an encoder, the true codes. */
  public CodeStatistics statistics() {
    return diagnostics.statistics();
  }

  /** The share of the atoms that no evaluated row's code uses. It falls as more rows are judged. */
  public double deadAtomShare() {
    return (double) statistics().deadAtoms() / model.atoms();
  }

  /**
   * The share of a row's 10 nearest evaluated rows that are also among the 10 nearest by the cosine
   * of their codes.
   */
  public double neighborRecall() {
    return neighborRecall;
  }

  /** Each atom's strongest rows; none if the rows are pictures, whose atoms the report draws. */
  public List<AtomSummary> atoms() {
    return ImageShape.of(sample.data()).isPresent() ? List.of() : atomsOf(codes);
  }

  /** How well each coder's codes cluster, beside controls; empty unless the rows have labels. */
  public List<ClusteringScore> clustering() {
    return List.copyOf(clustering);
  }

  /** What is amiss, each with what helps. The listener was told the same. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Writes one HTML page with the verdict, charts and pictures. It opens offline. */
  public void writeReport(Path file) {
    writeReport(file, "The model");
  }

  /** As {@link #writeReport(Path)}, with a name for the model in the title. */
  public void writeReport(Path file, String modelName) {
    new EvaluationReport(this).write(file, modelName);
  }

  List<AtomSummary> atomsOf(SparseMatrix used) {
    List<String> ids = sample.data().read().ids();
    return AtomSummary.of(model.method(), used, sample.positions(), ids.isEmpty() ? labels : ids);
  }

  /** That recall, estimated from some of the rows; NaN for a single row. */
  static double neighborRecall(
      Matrix rows, SparseMatrix codes, long seed, ExecutionContext context) {
    int[] queries = Shuffle.sample(rows.rows(), QUERIES, new SplittableRandom(seed));
    int count = Math.min(NEIGHBORS, rows.rows() - 1);
    NeighborIndex index = NeighborIndex.exact(rows, context);
    int[][] nearest = index.search(rows.select(queries), count + 1, context).indices();
    int[][] alike =
        Similarity.partners(UnitLength.of(codes, context).toSparse(), queries, count, context);
    long kept = 0;
    for (int q = 0; q < queries.length; q++) {
      int query = queries[q];
      Set<Integer> found = IntStream.of(alike[q]).boxed().collect(Collectors.toSet());
      IntStream others = IntStream.of(nearest[q]).filter(row -> row != query).limit(count);
      kept += others.filter(found::contains).count();
    }
    return (double) kept / ((long) count * queries.length);
  }

  private void cluster(Matrix prepared, Labels classes, long seed, ExecutionContext context) {
    int count = classes.classes();
    if (count < 2 || count > Math.min(MAX_CLASSES, rows() / 2)) {
      warnings.add(
          "the labels put %d rows in %d classes, so clustering is skipped: `labels` should name 2 to %d classes of several rows"
              .formatted(rows(), count, MAX_CLASSES));
      return;
    }
    var edges = GraphClustering.neighbors(model, prepared, null, context.quiet());
    GraphClustering graphs = new GraphClustering(prepared, edges, count, seed, context.quiet());
    for (CoderMetrics one : coders()) {
      context.progress("clustering codes", coders().indexOf(one), coders().size());
      CoderKind kind = one.coder();
      boolean stopped = kind != CoderKind.ENCODER && one.steps() != null;
      boolean control =
          kind == CoderKind.LASSO || (kind == CoderKind.TEACHER && model.method() == Method.LASSO);
      List<ClusteringAlgorithm> ways =
          stopped ? List.of(SUPPORT) : List.of(SUPPORT, INNER_PRODUCT, KMEANS);
      SparseMatrix own = comparison.codesOf(kind);
      clustering.addAll(graphs.scores(Require.word(kind), own, ways, control, classes.ids()));
    }
    clustering.addAll(graphs.controls(classes.ids()));
    context.progress("clustering codes", coders().size(), coders().size());
    var auto = new AutoClustering(sample.rows(), prepared, count, seed, context.quiet());
    clustering.add(
        auto.cluster(codes).score(Require.word(comparison.subject()), false, classes.ids()));
    Integer components = clustering.get(0).components();
    if (components != null && components > count) {
      warnings.add(
          "the support graph falls into %d components, more than the %d classes, so spectral clustering joins some blindly: more `neighbors` would connect them"
              .formatted(components, count));
    }
  }
}
