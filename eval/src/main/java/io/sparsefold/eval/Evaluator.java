package io.sparsefold.eval;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.eval.internal.metrics.ModelEvaluation;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Inputs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Compares a model's encoder with the solvers on error and speed and, if the rows have labels, on
 * clustering. It is immutable settings.
 *
 * <pre>{@code
 * Evaluation result = Evaluator.builder().build().evaluate(model, Datasets.open("test.csv"));
 * result.writeReport(Path.of("report.html"));
 * }</pre>
 */
public final class Evaluator {
  /** The usual limit on rows. More would change the figures little. */
  public static final int DEFAULT_SAMPLE = 20_000;

  private final @Nullable GraphMode graph;
  private final int sample;
  private final boolean curves;
  private final Job job;

  private Evaluator(Builder builder, Job job) {
    this.job = job;
    graph = builder.graph;
    sample = Require.atLeast("`sample`", builder.sample, 1);
    curves = builder.curves;
    Require.that(graph != GraphMode.NONE, "`graph`", "reference or batch", "none");
  }

  /** Starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** As {@link #evaluate(Model, Dataset, Listener)}, with the builder's listener. */
  public Evaluation evaluate(Model model, Dataset data) {
    return evaluate(model, data, job.listener());
  }

  /** Measures a model on a sample of rows, which should be rows that it has not learned from. */
  public Evaluation evaluate(Model model, Dataset data, Listener listener) {
    ExecutionContext context = job.context(listener);
    if (graph == GraphMode.REFERENCE && model.method().usesGraph()) {
      model.requireReference();
    }
    Sample drawn = Sample.of(Inputs.matched(model, data), sample, job.seed(), "judging", listener);
    List<String> labels = data.hasLabels() ? drawn.data().labels() : List.of();
    ModelEvaluation.Request request =
        new ModelEvaluation.Request(numbered(labels), graph, curves, job.seed());
    ModelEvaluation measured =
        Locations.withLocation(
            data.name(), () -> ModelEvaluation.of(model, drawn.rows(), request, context));
    return new Evaluation(measured, drawn, labels);
  }

  private static int @Nullable [] numbered(List<String> labels) {
    Map<String, Integer> numbers = new HashMap<>();
    labels.forEach(label -> numbers.putIfAbsent(label, numbers.size()));
    return labels.isEmpty() ? null : labels.stream().mapToInt(numbers::get).toArray();
  }

  /** The settings of an evaluator. */
  public static final class Builder extends JobBuilder<Builder> {
    private @Nullable GraphMode graph;
    private int sample = DEFAULT_SAMPLE;
    private boolean curves = true;

    private Builder() {}

    /** Where the true codes find neighbours; by default as the encoder was trained. */
    public Builder graph(GraphMode mode) {
      graph = mode;
      return this;
    }

    /** The most rows to evaluate; 20,000 by default. {@link Integer#MAX_VALUE} is all. */
    public Builder sample(int rows) {
      sample = rows;
      return this;
    }

    /** Whether to measure other depths too, for the report's chart; true by default. */
    public Builder curves(boolean wanted) {
      curves = wanted;
      return this;
    }

    /** Checks the settings. */
    public Evaluator build() {
      return new Evaluator(this, job());
    }
  }
}
