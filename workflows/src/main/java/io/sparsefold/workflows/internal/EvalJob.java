package io.sparsefold.workflows.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.DataSpec;
import io.sparsefold.data.internal.Labels;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.data.internal.Sample;
import io.sparsefold.eval.internal.ImageShape;
import io.sparsefold.eval.internal.metrics.ModelEvaluation;
import io.sparsefold.eval.internal.report.EvaluationReport;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.StoredModel;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Judges a saved model on rows from files, and may write the report.
 *
 * @param graph the true codes' graph, or null for the one that the encoder was trained towards
 * @param sample the most rows to judge it on
 */
public record EvalJob(
    Path modelFile,
    DataInput data,
    @Nullable GraphMode graph,
    int sample,
    long seed,
    @Nullable Path report) {
  /** The usual limit on rows. More would change the figures little. */
  public static final int SAMPLE = 20_000;

  /** The job with its usual settings. */
  public static EvalJob of(Path modelFile, DataInput data, long seed, Path report) {
    return new EvalJob(modelFile, data, null, SAMPLE, seed, report);
  }

  /** Does the job. Rows are clustered if the data's options name labels. */
  public ModelEvaluation run(ExecutionContext context) {
    Require.atLeast("`sample`", sample, 1);
    Require.that(graph != GraphMode.NONE, "`graph`", "reference or batch", "none");
    Outputs.check(data.filesAnd(modelFile), report);
    StoredModel model = StoredModel.of(Model.load(modelFile));
    if (graph == GraphMode.REFERENCE && model.method().usesGraph()) {
      DataInput.blame(modelFile.toString(), model::requireReference);
    }
    try (RowSource source = data.openFor(model, context.listener())) {
      Sample drawn = source.sample(sample, seed);
      if (!drawn.isWhole()) {
        context
            .listener()
            .notice(
                "judging %s of the %s rows; `sample=all` uses every row"
                    .formatted(sample, drawn.total()));
      }
      Labels labels =
          data.options().labels() == null ? null : source.labels().select(drawn.positions());
      ModelEvaluation.Request request =
          new ModelEvaluation.Request(
              labels == null ? null : labels.ids(), graph, report != null, seed);
      ModelEvaluation evaluation =
          data.blame(() -> ModelEvaluation.of(model, drawn.rows(), request, context));
      if (report != null) {
        EvaluationReport.of(evaluation, setting(source, drawn.rows(), labels)).write(report);
      }
      return evaluation;
    }
  }

  private EvaluationReport.Setting setting(RowSource source, Matrix rows, @Nullable Labels labels) {
    List<Integer> sizes = source.rowShape();
    boolean stated = sizes.size() == 2 && sizes.get(0) > 1 && sizes.get(1) > 1;
    ImageShape shape =
        stated ? new ImageShape(sizes.get(1), sizes.get(0)) : ImageShape.of(rows).orElse(null);
    List<DataSpec> specs = data.specs().stream().map(DataSpec::parse).toList();
    boolean matlab = name(specs.get(0).path()).toLowerCase(Locale.ROOT).endsWith(".mat");
    return new EvaluationReport.Setting(
        name(modelFile),
        specs.stream()
            .map(spec -> name(spec.path()) + (spec.name() == null ? "" : ":" + spec.name()))
            .collect(Collectors.joining(", ")),
        labels == null ? List.of() : labels.texts(),
        shape,
        matlab && !stated);
  }

  /** A report gets passed on, so it does not tell where on a disk the files were. */
  private static String name(Path file) {
    return Objects.requireNonNullElse(file.getFileName(), file).toString();
  }
}
