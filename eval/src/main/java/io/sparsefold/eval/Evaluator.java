package io.sparsefold.eval;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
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
  private final long seed;
  private final int threads;

  private Evaluator(Builder builder) {
    graph = builder.graph;
    sample = Require.atLeast("`sample`", builder.sample, 1);
    curves = builder.curves;
    seed = builder.seed;
    threads = builder.threads;
    Require.that(graph != GraphMode.NONE, "`graph`", "reference or batch", "none");
  }

  /** Starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** As {@link #evaluate(Model, Dataset, Listener)}, with nobody listening. */
  public Evaluation evaluate(Model model, Dataset data) {
    return evaluate(model, data, Listener.SILENT);
  }

  /** Measures a model on a sample of rows, which should be rows that it has not learned from. */
  public Evaluation evaluate(Model model, Dataset data, Listener listener) {
    ExecutionContext context = new ExecutionContext(threads, listener);
    if (graph == GraphMode.REFERENCE && model.method().usesGraph()) {
      model.requireReference();
    }
    Sample drawn = Sample.of(Inputs.matched(model, data), sample, seed, "judging", listener);
    List<String> labels = data.hasLabels() ? drawn.data().labels() : List.of();
    ModelEvaluation.Request request =
        new ModelEvaluation.Request(numbered(labels), graph, curves, seed);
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
  public static final class Builder {
    private @Nullable GraphMode graph;
    private int sample = DEFAULT_SAMPLE;
    private boolean curves = true;
    private long seed;
    private int threads = Runtime.getRuntime().availableProcessors();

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

    /** The seed of the sample and of clustering; 0 by default. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /** The number of threads, for the timings too; one for each core by default. */
    public Builder threads(int count) {
      threads = count;
      return this;
    }

    /** Checks the settings. */
    public Evaluator build() {
      return new Evaluator(this);
    }
  }
}
