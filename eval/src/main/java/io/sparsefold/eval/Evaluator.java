package io.sparsefold.eval;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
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
import java.util.function.Supplier;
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

  private final Builder settings;
  private final long seed;
  private final ExecutionContext context;

  private Evaluator(Builder settings, Job job) {
    this.settings = settings;
    seed = job.seed();
    context = job.context(job.listener());
  }

  /** Starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Measures a model on a sample of rows, less those that it is known to have learned from. */
  public Evaluation evaluate(Model model, Dataset data) {

    if (model.hasEncoder() && model.requireNetwork().recovers()) {
      throw new InputException(
          "the encoder learned true codes, so a solver's cannot judge it: give those of these rows as `trueCodes`");
    }
    GraphMode truth = graphFor(model);
    Dataset matched = Inputs.matched(model, data);
    Sample drawn = Sample.of(matched, settings.sample, seed, "judging", context.listener());
    Supplier<Evaluation> work =
        () -> {
          BitSet seen = TrainingRows.among(model, matched, drawn, context);
          Sample judged = drawn.select(unseen(seen, drawn));
          Matrix rows = model.preprocessing().apply(judged.rows(), context);
          var coders = CoderComparison.of(model, rows, truth, settings.curves, context);
          return new Evaluation(model, judged, seen.cardinality(), rows, coders, seed, context);
        };
    return Locations.withLocation(data.name(), work);
  }

  /** Measures a model's encoder against codes that are known to be true, one for each row. */
  public RecoveryEvaluation evaluate(Model model, Dataset data, Dataset trueCodes) {

    Require.that(settings.graph == null, "with true codes, `graph`", "left out", "given");
    int width = trueCodes.columns();
    String allowed = model.atoms() + ", one value for each atom";
    Require.that(width == model.atoms(), "the width of a true code", allowed, width);
    Dataset matched = Inputs.matched(model, data);
    Sample drawn = Sample.of(matched, settings.sample, seed, "judging", context.listener());
    Sample codes = Sample.of(trueCodes, settings.sample, seed);
    KnownCodes.requirePaired(drawn, codes);
    int[] kept = unseen(TrainingRows.among(model, matched, drawn, context), drawn);
    Supplier<Matrix> preparing = () -> model.preprocessing().apply(drawn.rows(), context);
    Matrix prepared = Locations.withLocation(data.name(), preparing).select(kept);
    SparseMatrix truth = KnownCodes.checked(codes.rows().select(kept), trueCodes.name());
    return new RecoveryEvaluation(model, prepared, truth, settings.curves, context);
  }

  /** The graph of the true codes: the given one, or that of the encoder's training. */
  private GraphMode graphFor(Model model) {
    GraphMode given = settings.graph;
    if (!model.method().usesGraph()) {
      String allowed = "left out for a method without a graph term";
      Require.that(given == null, "`graph`", allowed, Require.word(model.method()));
      return GraphMode.NONE;
    }
    if (given != null ? given == GraphMode.BATCH : CoderComparison.isCoupled(model)) {
      return GraphMode.BATCH;
    }
    model.requireReference();
    return GraphMode.REFERENCE;
  }

  /** The places in a sample of the rows to judge. */
  private int[] unseen(BitSet seen, Sample drawn) {
    int[] kept =
        IntStream.range(0, Require.atLeast("the number of rows", drawn.positions().length, 1))
            .filter(i -> settings.withTrainingRows || !seen.get(i))
            .toArray();
    if (kept.length == 0) {
      throw new InputException(
          "the model learned from all of these rows, so they would flatter it: evaluate rows that were held out, or give `withTrainingRows`");
    }
    if (kept.length < drawn.positions().length) {
      context.notice("leaving out " + seen.cardinality() + " rows that the model learned from");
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
      Require.that(mode != GraphMode.NONE, "`graph`", "reference or batch", "none");
      graph = mode;
      return this;
    }

    /** The most rows to evaluate; 20,000 by default. {@link Integer#MAX_VALUE} is all. */
    public Builder sample(int rows) {
      sample = Require.atLeast("`sample`", rows, 1);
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
      return new Evaluator(snapshot(), job());
    }
  }
}
