package io.sparsefold.workflows.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.preprocessing.Preprocessing;
import io.sparsefold.core.internal.preprocessing.Step;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.data.internal.read.Batch;
import io.sparsefold.eval.ClusteringAlgorithm;
import io.sparsefold.eval.ClusteringScore;
import io.sparsefold.eval.internal.clustering.AutoClustering;
import io.sparsefold.eval.internal.clustering.GraphClustering;
import io.sparsefold.eval.internal.clustering.Partitions;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.teacher.Lesson;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.ExactCoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Clusters rows from files, and writes each row's cluster. Labels only score the result: the
 * clusters are the same without them.
 */
public record ClusterJob(
    DataInput data,
    int clusters,
    ClusteringAlgorithm algorithm,
    Coding coding,
    long seed,
    Path output) {
  /**
   * Where codes come from.
   *
   * @param modelFile a saved model; without one, the teacher makes one when codes are needed
   * @param exact whether to pass over the model's encoder
   * @param customised whether the user set the teacher up, and so expects its codes to be used
   * @param unitRows whether the user asked for rows of length 1, which the recipe then gets too
   * @param neighbors the spectral methods' neighbours, or null for the model's
   */
  public record Coding(
      @Nullable Path modelFile,
      boolean exact,
      Teacher.Builder teacher,
      boolean customised,
      boolean unitRows,
      @Nullable Integer neighbors) {}

  /**
   * What was found.
   *
   * @param on what was clustered: the input, or the encoder's or the teacher's codes
   * @param trials the graphs that the recipe tried, if it ran
   * @param scores the result's line and then those it is to be read against, if there are labels
   */
  public record Summary(
      String on,
      int[] sizes,
      @Nullable Integer components,
      List<AutoClustering.Trial> trials,
      List<ClusteringScore> scores) {}

  private record Coded(StoredModel model, Matrix prepared, SparseMatrix codes, String by) {}

  /** Does the job. The files are those that the teacher's settings came from. */
  public Summary run(ExecutionContext context, Path... settingsFiles) {
    Require.atLeast("-k", clusters, 1);
    ClusterFile file = new ClusterFile(output);
    List<Path> inputs = new ArrayList<>(data.filesAnd(coding.modelFile));
    inputs.addAll(List.of(settingsFiles));
    Outputs.check(inputs, output);
    StoredModel saved =
        coding.modelFile == null ? null : StoredModel.of(Model.load(coding.modelFile));
    try (RowSource source =
        saved == null ? data.open(context.listener()) : data.openFor(saved, context.listener())) {
      Batch batch = source.readWithIds();
      Matrix raw = batch.rows();
      Require.that(
          clusters <= raw.rows(),
          "-k",
          "at most " + raw.rows() + ", the rows of " + data,
          clusters);
      int[] classes = data.options().labels() == null ? null : source.labels().ids();
      if (data.options().idColumn() != null && !file.keepsIds()) {
        context
            .listener()
            .notice(output + " has no place for the ids; a .csv output would keep them");
      }
      Taught.withColumns(coding.teacher, source.columnNames(), source.ignored());
      return data.blame(() -> cluster(batch, saved, classes, file, context));
    }
  }

  private Summary cluster(
      Batch batch,
      @Nullable StoredModel saved,
      int @Nullable [] classes,
      ClusterFile file,
      ExecutionContext context) {
    Matrix raw = batch.rows();
    Coded coded = null;
    if (saved != null) {
      coded = encode(saved, raw, context);
    } else if (coding.customised || algorithm != ClusteringAlgorithm.AUTO) {
      coded = teach(raw, context);
    }
    GraphClustering clusterer = coded == null ? null : clusterer(coded);
    GraphClustering.Partition found;
    List<AutoClustering.Trial> trials = List.of();
    boolean usedCodes = algorithm != ClusteringAlgorithm.NEIGHBORS;
    if (coded != null && algorithm != ClusteringAlgorithm.AUTO) {
      found = Objects.requireNonNull(clusterer).cluster(algorithm, coded.codes, context);
    } else {
      AutoClustering.Result outcome =
          coded == null
              ? AutoClustering.cluster(raw, clusters, seed, context)
              : AutoClustering.cluster(
                  raw, forRecipe(coded, raw, context), coded.codes, clusters, seed, context);
      found = outcome.partition();
      trials = outcome.trials();
      usedCodes = outcome.usedCodes();
    }
    file.write(found.ids(), data.options().idColumn(), batch.ids());

    String on = coded != null && usedCodes ? coded.by : GraphClustering.INPUT;
    List<ClusteringScore> scores = new ArrayList<>();
    if (classes != null) {
      scores.add(found.score(on, algorithm, false, classes));
      if (coded == null) {
        context.listener().notice("teaching a model, whose codes are clustered for comparison");
        coded = teach(raw, context.quiet());
      }
      scores.addAll(
          comparisons(coded, clusterer == null ? clusterer(coded) : clusterer, classes, context));
    }
    return new Summary(on, Partitions.sizes(found.ids()), found.components(), trials, scores);
  }

  /** A teacher scales rows for its own sake. Their lengths may be what tells clusters apart. */
  private Matrix forRecipe(Coded coded, Matrix raw, ExecutionContext context) {
    List<Step> steps = coded.model.preprocessing().steps();
    List<Step> kept = steps.stream().filter(step -> !(step instanceof Step.UnitLength)).toList();
    if (coding.unitRows || kept.size() == steps.size()) {
      return coded.prepared;
    }
    return kept.isEmpty() ? raw : new Preprocessing(raw.columns(), kept).apply(raw, context);
  }

  /** The papers' methods on these codes and on the lasso's, and the controls without codes. */
  private List<ClusteringScore> comparisons(
      Coded coded, GraphClustering clusterer, int[] classes, ExecutionContext context) {
    List<ClusteringAlgorithm> ways =
        algorithm == ClusteringAlgorithm.KMEANS
            ? List.of(ClusteringAlgorithm.KMEANS)
            : List.of(ClusteringAlgorithm.SUPPORT, ClusteringAlgorithm.INNER_PRODUCT);
    List<ClusteringAlgorithm> others = ways.stream().filter(way -> way != algorithm).toList();
    context.progress("controls", 0, 3);
    List<ClusteringScore> lines =
        new ArrayList<>(clusterer.scores(coded.by, coded.codes, others, false, classes, context));
    context.progress("controls", 1, 3);
    if (coded.model.method() != Method.OMP) {
      SparseMatrix lasso = ExactCoder.of(coded.model).lasso(coded.prepared, context.quiet());
      lines.addAll(clusterer.scores("lasso", lasso, ways, true, classes, context));
    }
    context.progress("controls", 2, 3);
    lines.addAll(clusterer.controls(classes, context));
    context.progress("controls", 3, 3);
    return lines;
  }

  private GraphClustering clusterer(Coded coded) {
    Problem.Edges edges = coded.model.problem().edges();
    int neighbors = Objects.requireNonNullElse(coding.neighbors, edges.neighbors());
    return new GraphClustering(
        coded.prepared,
        new Problem.Edges(neighbors, edges.weighting(), edges.bandwidth(), edges.exact()),
        clusters,
        seed);
  }

  private Coded teach(Matrix raw, ExecutionContext context) {
    Lesson lesson = coding.teacher.build().teachAndCode(raw, context.listener());
    StoredModel model = StoredModel.of(lesson.model());
    return new Coded(model, prepared(model, raw, context), lesson.codes(), "teacher");
  }

  /** Exact codes use the batch graph, since the rows are clustered as one set. */
  private Coded encode(StoredModel model, Matrix raw, ExecutionContext context) {
    Matrix prepared = prepared(model, raw, context);
    if (model.hasEncoder() && !coding.exact) {
      return new Coded(
          model, prepared, EncoderFactory.coder(model).code(prepared, context), "encoder");
    }
    ReferenceSet reference = model.reference();
    Coder exact = ExactCoder.of(model).coder(GraphMode.BATCH);
    boolean stored = reference != null && reference.rows().equals(prepared);
    SparseMatrix codes = stored ? model.requireReference().codes() : exact.code(prepared, context);
    return new Coded(model, prepared, codes, "teacher");
  }

  /** The model's own copy where it has the same rows, so that only one is kept. */
  private static Matrix prepared(StoredModel model, Matrix raw, ExecutionContext context) {
    Matrix prepared = model.preprocessing().apply(raw, context);
    ReferenceSet reference = model.reference();
    return reference != null && reference.rows().equals(prepared) ? reference.rows() : prepared;
  }
}
