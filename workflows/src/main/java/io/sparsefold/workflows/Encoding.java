package io.sparsefold.workflows;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.RowScore;
import io.sparsefold.models.internal.Inputs;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.GuardedEncoder;
import io.sparsefold.teacher.internal.EncoderChoice;
import io.sparsefold.workflows.internal.EncodingPass;
import java.nio.file.Path;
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
  private final EncoderChoice.Options options;
  private final EncodingPass.Outputs outputs;
  private final boolean guard;
  private final int threads;

  private Encoding(Builder builder) {
    options = new EncoderChoice.Options(builder.exact, builder.solver, builder.graph);
    outputs = new EncodingPass.Outputs(builder.codes, builder.reconstruction, builder.scores);
    guard = builder.guard;
    threads = Require.between("`threads`", builder.threads, 1, 4096);
  }

  /** Starts from the defaults: the model's network if it has one, and no outputs. */
  public static Builder builder() {
    return new Builder();
  }

  /** The codes of all rows, in memory. No file is written. */
  public SparseMatrix encode(Model model, Dataset data) {
    Encoder encoder =
        choose(StoredModel.of(model), new ExecutionContext(threads, Listener.SILENT)).encoder();
    Matrix rows = Inputs.matched(model, data).read().rows();
    return Locations.withLocation(data.name(), () -> encoder.encode(rows));
  }

  /** As {@link #run(Model, Dataset, Listener)}, with nobody listening. */
  public EncodingResult run(Model model, Dataset data) {
    return run(model, data, Listener.SILENT);
  }

  /**
   * Streams the rows through the model into the outputs, which appear only when they are complete.
   * With a batch graph, all rows are held at once. The listener is warned if the rows as a whole
   * are unlike the training rows.
   */
  public EncodingResult run(Model model, Dataset data, Listener listener) {
    outputs.check(data.files());
    ExecutionContext context = new ExecutionContext(threads, listener);
    StoredModel stored = StoredModel.of(model);
    EncoderChoice choice = choose(stored, context);
    return new EncodingPass(stored, choice, Inputs.matched(model, data), context).run(outputs);
  }

  private EncoderChoice choose(StoredModel model, ExecutionContext context) {
    return guard ? options.chooseGuarded(model, context) : options.choose(model, context);
  }

  /** The settings of an encoding. An output's extension picks .npy, .npz, .csv, .mat or .svm. */
  public static final class Builder {
    private boolean exact;
    private @Nullable String solver;
    private @Nullable GraphMode graph;
    private @Nullable Path codes;
    private @Nullable Path reconstruction;
    private @Nullable Path scores;
    private boolean guard;
    private int threads = Runtime.getRuntime().availableProcessors();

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

    /** The file for the codes. */
    public Builder codes(Path file) {
      codes = file;
      return this;
    }

    /** The file for the rows that the codes stand for, in the input's own units. */
    public Builder reconstruction(Path file) {
      reconstruction = file;
      return this;
    }

    /** The file for each row's {@link RowScore}: its error, percentile and nonzeros. */
    public Builder scores(Path file) {
      scores = file;
      return this;
    }

    /** Whether to check the network's codes as {@link GuardedEncoder} does; false by default. */
    public Builder guard(boolean wanted) {
      guard = wanted;
      return this;
    }

    /** The number of threads; one for each core by default. */
    public Builder threads(int count) {
      threads = count;
      return this;
    }

    /** Checks the settings. */
    public Encoding build() {
      return new Encoding(this);
    }
  }
}
