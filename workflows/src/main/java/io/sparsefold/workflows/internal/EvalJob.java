package io.sparsefold.workflows.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Run;
import io.sparsefold.data.internal.DataSpec;
import io.sparsefold.data.internal.Labels;
import io.sparsefold.data.internal.Sample;
import io.sparsefold.data.internal.Source;
import io.sparsefold.eval.internal.ImageShape;
import io.sparsefold.eval.internal.judging.Evaluation;
import io.sparsefold.eval.internal.report.Report;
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
    Data data,
    @Nullable GraphMode graph,
    int sample,
    long seed,
    @Nullable Path report) {
  /** The usual limit on rows. More would change the figures little. */
  public static final int SAMPLE = 20_000;

  /** The job with its usual settings. */
  public static EvalJob of(Path modelFile, Data data, long seed, Path report) {
    return new EvalJob(modelFile, data, null, SAMPLE, seed, report);
  }

  /** Does the job. Rows are clustered if the data's options name labels. */
  public Evaluation run(Run run) {
    Require.atLeast("--sample", sample, 1);
    Require.that(graph != GraphMode.NONE, "--graph", "reference or batch", "none");
    Outputs.check(data.filesAnd(modelFile), report);
    StoredModel model = StoredModel.of(Model.load(modelFile));
    if (graph == GraphMode.REFERENCE && model.method().usesGraph()) {
      Data.blame(modelFile.toString(), model::requireReference);
    }
    try (Source source = data.openFor(model, run.listener())) {
      Sample drawn = source.sample(sample, seed);
      if (!drawn.isWhole()) {
        run.listener()
            .notice(
                "judging %s of the %s rows; --sample all uses every row"
                    .formatted(sample, drawn.total()));
      }
      Labels labels =
          data.options().labels() == null ? null : source.labels().select(drawn.positions());
      Evaluation.Request request =
          new Evaluation.Request(labels == null ? null : labels.ids(), graph, report != null, seed);
      Evaluation evaluation = data.blame(() -> Evaluation.of(model, drawn.rows(), request, run));
      if (report != null) {
        Report.of(evaluation, setting(source, drawn.rows(), labels)).write(report);
      }
      return evaluation;
    }
  }

  private Report.Setting setting(Source source, Matrix rows, @Nullable Labels labels) {
    List<Integer> sizes = source.rowShape();
    boolean stated = sizes.size() == 2 && sizes.get(0) > 1 && sizes.get(1) > 1;
    ImageShape shape =
        stated ? new ImageShape(sizes.get(1), sizes.get(0)) : ImageShape.of(rows).orElse(null);
    List<DataSpec> specs = data.specs().stream().map(DataSpec::parse).toList();
    boolean matlab = name(specs.get(0).path()).toLowerCase(Locale.ROOT).endsWith(".mat");
    return new Report.Setting(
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
