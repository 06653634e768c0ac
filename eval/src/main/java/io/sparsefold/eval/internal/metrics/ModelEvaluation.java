package io.sparsefold.eval.internal.metrics;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.clustering.internal.cluster.AutoClustering;
import io.sparsefold.clustering.internal.cluster.GraphClustering;
import io.sparsefold.clustering.internal.cluster.Partitions;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Require;
import io.sparsefold.eval.CoderKind;
import io.sparsefold.eval.CoderMetrics;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.scores.DriftDetector;
import io.sparsefold.teacher.internal.CodeDiagnostics;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Everything that is measured of a model on some rows.
 *
 * @param graph where the true codes' neighbours came from
 * @param diagnostics those of the encoder's codes or, without one, the teacher's
 * @param neighborRecall the share of a row's nearest rows that its code keeps
 * @param drifted whether the rows as a whole are unlike the training rows
 * @param clustering empty unless the rows have labels
 * @param warnings all that the listener was told here
 */
public record ModelEvaluation(
    Model model,
    Matrix raw,
    GraphMode graph,
    int threads,
    CoderComparison comparison,
    CodeDiagnostics diagnostics,
    CodeDiagnostics teacherDiagnostics,
    double neighborRecall,
    boolean drifted,
    List<ClusteringScore> clustering,
    List<String> warnings) {
  private static final int MAX_CLASSES = 256;

  /**
   * Measures a model on raw rows.
   *
   * @param labels the class of each row, or none
   * @param withCurves whether to measure every depth and several cut-offs too
   */
  public static ModelEvaluation of(
      Model model,
      Matrix raw,
      List<String> labels,
      GraphMode graph,
      boolean withCurves,
      long seed,
      ExecutionContext context) {
    Require.atLeast("the number of rows", raw.rows(), 1);
    Set<String> warnings = new LinkedHashSet<>();
    Matrix prepared = model.preprocessing().apply(raw, context);
    CoderComparison comparison = CoderComparison.of(model, prepared, graph, withCurves, context);
    CodeDiagnostics taught =
        CodeDiagnostics.of(model, prepared, comparison.codesOf(CoderKind.TEACHER), context);
    CodeDiagnostics diagnostics =
        CodeDiagnostics.of(model, prepared, comparison.codesOf(comparison.subject()), context);
    // Other settings would not mend the codes of drifted rows, so none are advised.
    Optional<String> drift = drift(model, prepared, comparison, context);
    warnings.addAll(drift.map(List::of).orElse(taught.warnings()));
    if (drift.isEmpty() && taught.sound() && !diagnostics.sound()) {
      warnings.add(
          "the encoder's codes are poor where the teacher's are not: train with more `epochs` or"
              + " `layers` or, if the rows are much alike, teach with `standardize`");
    }

    List<ClusteringScore> clustering = List.of();
    if (!labels.isEmpty()) {
      int[] classes = Labels.of(labels).ids();
      int count = Partitions.sizes(classes).length;
      if (count < 2 || count > Math.min(MAX_CLASSES, raw.rows() / 2)) {
        warnings.add(
            ("the labels put " + raw.rows() + " rows in " + count + " classes, so clustering is ")
                + ("skipped: `labels` should name 2 to "
                    + MAX_CLASSES
                    + " classes of several rows"));
      } else {
        clustering = cluster(model, raw, prepared, comparison, classes, count, seed, context);
        Integer components = clustering.get(0).components();
        if (components != null && components > count) {
          warnings.add(
              "the support graph falls into "
                  + components
                  + " components, more than the "
                  + count
                  + " classes, so spectral clustering joins some blindly: more `neighbors` would connect them");
        }
      }
    }
    warnings.forEach(context.listener()::warning);
    return new ModelEvaluation(
        model,
        raw,
        graph,
        context.threads(),
        comparison,
        diagnostics,
        taught,
        new InvertedCodes(model.method(), comparison.codesOf(comparison.subject()))
            .neighborRecall(prepared, seed, context),
        drift.isPresent(),
        clustering,
        List.copyOf(warnings));
  }

  private static Optional<String> drift(
      Model model, Matrix prepared, CoderComparison comparison, ExecutionContext context) {
    CoderKind subject = comparison.subject();
    double[] errors =
        ReconstructionErrors.of(
            model.dictionaryMatrix(), prepared, comparison.codesOf(subject), context);
    return new DriftDetector(model.errors(subject == CoderKind.TEACHER)).add(errors).warning();
  }

  private static List<ClusteringScore> cluster(
      Model model,
      Matrix raw,
      Matrix prepared,
      CoderComparison comparison,
      int[] classes,
      int count,
      long seed,
      ExecutionContext context) {
    GraphClustering clusterer = new GraphClustering(prepared, model.problem().edges(), count, seed);
    List<ClusteringScore> lines = new ArrayList<>();
    for (CoderMetrics one : comparison.metrics()) {
      CoderKind kind = one.coder();
      context.progress(
          "clustering codes", comparison.metrics().indexOf(one), comparison.metrics().size());
      boolean stopped = kind != CoderKind.ENCODER && one.steps() != null;
      boolean control =
          kind == CoderKind.LASSO || (kind == CoderKind.TEACHER && model.method() == Method.LASSO);
      List<ClusteringAlgorithm> ways =
          stopped
              ? List.of(ClusteringAlgorithm.SUPPORT)
              : List.of(
                  ClusteringAlgorithm.SUPPORT,
                  ClusteringAlgorithm.INNER_PRODUCT,
                  ClusteringAlgorithm.KMEANS);
      lines.addAll(
          clusterer.scores(
              Require.word(kind), comparison.codesOf(kind), ways, control, classes, context));
    }
    lines.addAll(clusterer.controls(classes, context));
    context.progress("clustering codes", comparison.metrics().size(), comparison.metrics().size());
    AutoClustering.Result best =
        AutoClustering.cluster(
            raw, prepared, comparison.codesOf(comparison.subject()), count, seed, context.quiet());
    String on = best.usedCodes() ? Require.word(comparison.subject()) : GraphClustering.INPUT;
    lines.add(best.partition().score(on, ClusteringAlgorithm.AUTO, false, classes));
    return lines;
  }
}
