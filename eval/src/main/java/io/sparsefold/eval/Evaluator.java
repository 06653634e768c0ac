package io.sparsefold.eval;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Inputs;
import io.sparsefold.teacher.internal.KnownCodes;
import java.util.BitSet;
import java.util.stream.IntStream;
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
  private final boolean withTrainingRows;
  private final Job job;

  private Evaluator(Builder builder, Job job) {
    this.job = job;
    graph = builder.graph;
    sample = Require.atLeast("`sample`", builder.sample, 1);
    curves = builder.curves;
    withTrainingRows = builder.withTrainingRows;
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

  /** Measures a model on a sample of rows, less those that it is known to have learned from. */
  public Evaluation evaluate(Model model, Dataset data, Listener listener) {
    ExecutionContext context = job.context(listener);
    if (model.hasEncoder() && model.requireNetwork().recovers()) {
      throw new InputException(
          "the encoder learned true codes, so a solver's cannot judge it: give those of these rows as `trueCodes`");
    }
    GraphMode truth = graphFor(model);
    Dataset matched = Inputs.matched(model, data);
    Sample drawn = Sample.of(matched, sample, job.seed(), "judging", listener);
    return Locations.withLocation(
        data.name(),
        () -> {
          BitSet seen = TrainingRows.among(model, matched, drawn, context);
          Sample judged = drawn.select(unseen(seen, drawn, listener));
          Matrix prepared = model.preprocessing().apply(judged.rows(), context);
          return new Evaluation(
              model,
              judged,
              seen.cardinality(),
              prepared,
              CoderComparison.of(model, prepared, truth, curves, context),
              job.seed(),
              context);
        });
  }

  /** Measures a model's encoder against codes that are known to be true, one for each row. */
  public RecoveryEvaluation evaluate(Model model, Dataset data, Dataset trueCodes) {
    ExecutionContext context = job.context(job.listener());
    Require.that(graph == null, "with true codes, `graph`", "left out", "given");
    Require.that(
        trueCodes.columns() == model.atoms(),
        "the width of a true code",
        model.atoms() + ", one value for each atom",
        trueCodes.columns());
    Dataset matched = Inputs.matched(model, data);
    Sample drawn = Sample.of(matched, sample, job.seed(), "judging", job.listener());
    Sample codes = Sample.of(trueCodes, sample, job.seed());
    KnownCodes.requirePaired(drawn, codes);
    int[] kept = unseen(TrainingRows.among(model, matched, drawn, context), drawn, job.listener());
    Matrix prepared =
        Locations.withLocation(
            data.name(), () -> model.preprocessing().apply(drawn.rows(), context));
    return new RecoveryEvaluation(
        model,
        prepared.select(kept),
        KnownCodes.checked(codes.rows().select(kept), trueCodes.name()),
        curves,
        context);
  }

  /**
   * The graph of the true codes: the given one, or the one that the encoder was trained towards.
   */
  private GraphMode graphFor(Model model) {
    if (!model.method().usesGraph()) {
      Require.that(
          graph == null,
          "`graph`",
          "left out for a method without a graph term",
          Require.word(model.method()));
      return GraphMode.NONE;
    }
    boolean batch =
        graph != null
            ? graph == GraphMode.BATCH
            : model.hasEncoder() && model.requireNetwork().graph() == GraphMode.BATCH;
    if (!batch) {
      model.requireReference();
    }
    return batch ? GraphMode.BATCH : GraphMode.REFERENCE;
  }

  /** The places in a sample of the rows to judge. */
  private int[] unseen(BitSet seen, Sample drawn, Listener listener) {
    int[] kept =
        IntStream.range(0, Require.atLeast("the number of rows", drawn.positions().length, 1))
            .filter(i -> withTrainingRows || !seen.get(i))
            .toArray();
    if (kept.length == 0) {
      throw new InputException(
          "the model learned from all of these rows, so they would flatter it: evaluate rows that were held out, or give `withTrainingRows`");
    }
    if (kept.length < drawn.positions().length) {
      listener.notice("leaving out " + seen.cardinality() + " rows that the model learned from");
    }
    return kept;
  }

  /** The settings of an evaluator. */
  public static final class Builder extends JobBuilder<Builder> {
    private @Nullable GraphMode graph;
    private int sample = DEFAULT_SAMPLE;
    private boolean curves = true;
    private boolean withTrainingRows;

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

    /**
     * Whether rows that the model learned from are judged too, which flatters it; false by default.
     */
    public Builder withTrainingRows(boolean wanted) {
      withTrainingRows = wanted;
      return this;
    }

    /** Checks the settings. */
    public Evaluator build() {
      return new Evaluator(this, job());
    }
  }
}
