package io.sparsefold.workflows;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.RowScore;
import io.sparsefold.models.internal.Inputs;
import io.sparsefold.teacher.GuardedEncoder;
import io.sparsefold.teacher.internal.EncoderChoice;
import io.sparsefold.teacher.internal.GapFiller;
import io.sparsefold.teacher.internal.Sparsity;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Encodes a dataset with a model, by its network or exactly, and streams the results to files. It
 * is immutable settings.
 *
 * <pre>{@code
 * Encoding.builder().codes(Path.of("codes.npz")).build().run(model, Datasets.open("new.csv"));
 * }</pre>
 */
public final class Encoding {
  private final Builder settings;
  private final EncoderChoice.Options options;
  private final Sparsity sparsity;
  private final Job job;

  private Encoding(Builder settings, Job job) {
    this.settings = settings;
    this.job = job;
    options = new EncoderChoice.Options(settings.exact, settings.solver, settings.graph);
    sparsity = new Sparsity(settings.lambda, settings.nonzeros, settings.tolerance);
  }

  /** Starts from the defaults: the model's network if it has one, and no outputs. */
  public static Builder builder() {
    return new Builder();
  }

  /** The codes of all rows, in memory. No file is written. */
  public SparseMatrix encode(Model model, Dataset data) {
    Model stored = sparsity.applyTo(model, job.listener());
    Dataset matched = matched(model, data);
    Encoder encoder = choose(stored, matched, job.context(job.listener())).encoder();
    Matrix rows = matched.read().rows();
    return Locations.withLocation(data.name(), () -> encoder.encode(rows));
  }

  /**
   * Streams the rows through the model into the outputs, which appear together when all are
   * complete. With a batch graph, all rows are held at once. The listener is warned if the rows as
   * a whole are unlike the training rows.
   */
  public EncodingResult run(Model model, Dataset data) {
    Listener listener = job.listener();
    @Nullable Path[] files = {
      settings.codes, settings.reconstruction, settings.filled, settings.scores
    };
    OutputFiles.check(data.files(), files);
    Stream.of(files).filter(Objects::nonNull).forEach(RowWriter::requireWritable);
    ExecutionContext context = job.context(listener);
    Model stored = sparsity.applyTo(model, listener);
    Dataset matched = matched(model, data);
    if (settings.filled != null && matched.missing() != Missing.MASK) {
      throw new InputException(
          "`filled` writes the rows with their gaps filled: add `missing=mask`");
    }
    GapFiller filler =
        new GapFiller(stored, !sparsity.equals(new Sparsity(null, null, null)), context);
    return new EncodingPass(stored, choose(stored, matched, context), filler, matched, context)
        .run(settings);
  }

  private Dataset matched(Model model, Dataset data) {
    return Inputs.matched(
        model, settings.missing == null ? data : data.withMissing(settings.missing));
  }

  private EncoderChoice choose(Model model, Dataset data, ExecutionContext context) {
    EncoderChoice choice = options.choose(model, settings.guard, context);
    return data.missing() == Missing.MASK ? choice.masked(model, context) : choice;
  }

  /**
   * The settings of an encoding. An output's extension picks .npy, .npz, .parquet, .jsonl, .csv,
   * .mat or .svm.
   */
  public static final class Builder extends JobBuilder<Builder> {
    private boolean exact;
    private @Nullable String solver;
    private @Nullable GraphMode graph;
    @Nullable Path codes;
    @Nullable Path reconstruction;
    @Nullable Path filled;
    @Nullable Path scores;
    boolean dropIds;
    private @Nullable Double lambda;
    private @Nullable Integer nonzeros;
    private @Nullable Double tolerance;
    private @Nullable Missing missing;
    private @Nullable Boolean guard;

    private Builder() {}

    /** Whether to solve for the true codes, as a model without an encoder always does. */
    public Builder exact(boolean wanted) {
      exact = wanted;
      return this;
    }

    /** Solves exactly with this solver; by default exact codes use the method's fastest. */
    public Builder solver(String name) {
      solver = name;
      return this;
    }

    /** Where exact codes find neighbours; in the training rows by default. */
    public Builder graph(GraphMode mode) {
      graph = mode;
      return this;
    }

    /**
     * Codes exactly with this λ in place of the model's. A model of OMP is then coded by the lasso.
     */
    public Builder lambda(double value) {
      lambda = value;
      return this;
    }

    /** Codes by OMP with at most so many atoms, whatever the model's method. */
    public Builder nonzeros(int most) {
      nonzeros = most;
      return this;
    }

    /**
     * Codes by OMP until the squared error ‖x − zD‖² of the preprocessed row is at most this,
     * whatever the model's method.
     */
    public Builder tolerance(double squaredError) {
      tolerance = squaredError;
      return this;
    }

    /**
     * What becomes of rows with gaps; by default what the dataset says. Masked rows are solved
     * exactly, without any graph term.
     */
    public Builder missing(Missing treatment) {
      missing = treatment;
      return this;
    }

    /**
     * The file for the rows with all the columns of their table, with the reconstruction in their
     * gaps.
     */
    public Builder filled(Path file) {
      filled = file;
      return this;
    }

    /**
     * Whether ids may be left out of an output that has no room for them; by default it is refused.
     */
    public Builder dropIds(boolean allowed) {
      dropIds = allowed;
      return this;
    }

    /** The file for the codes, with the rows' lengths and means if its format has room. */
    public Builder codes(Path file) {
      codes = file;
      return this;
    }

    /** The file for the rows that the codes stand for, in the input's own units. */
    public Builder reconstruction(Path file) {
      reconstruction = file;
      return this;
    }

    /** The file for each row's {@link RowScore}. */
    public Builder scores(Path file) {
      scores = file;
      return this;
    }

    /**
     * Whether to check the network's codes as {@link GuardedEncoder} does, or not at all. By
     * default they are those of {@link Model#encoder}.
     */
    public Builder guard(boolean wanted) {
      guard = wanted;
      return this;
    }

    /** Checks the settings. */
    public Encoding build() {
      return new Encoding(snapshot(), job());
    }
  }
}
