package io.sparsefold.training;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Internal;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.Require;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.TeachingResult;
import io.sparsefold.teacher.internal.Heartbeat;
import io.sparsefold.training.internal.CheckpointFile;
import io.sparsefold.training.internal.DenoisingTask;
import io.sparsefold.training.internal.DenoisingTeacher;
import io.sparsefold.training.internal.DistillationDataset;
import io.sparsefold.training.internal.DistillationTask;
import io.sparsefold.training.internal.InitialEncoder;
import io.sparsefold.training.internal.OpenSettings;
import io.sparsefold.training.internal.Placement;
import io.sparsefold.training.internal.RecoveryDataset;
import io.sparsefold.training.internal.TrainerConfig;
import io.sparsefold.training.internal.TrainingInput;
import io.sparsefold.training.internal.TrainingLoop;
import io.sparsefold.training.internal.TrainingTask;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Trains an encoder to predict a teacher's codes, by backpropagation on the squared error. A
 * trainer is immutable settings. For a seed, it gives the same weights at any thread count.
 *
 * <p>With {@link Builder#noise} or {@link Builder#drop}, it trains an encoder and a decoder to give
 * the clean row for a corrupted one instead. The decoder becomes the model's dictionary. On the
 * patches of image files, the loss is on the reassembled picture.
 *
 * <pre>{@code
 * Model model = Trainer.builder().layers(4).build().train(teacher, rows, Listener.SILENT);
 * }</pre>
 */
public final class Trainer {

  private static final Trainable.Defaults RECOVERY = new Trainable.Defaults(16, 10, false);

  final TrainerConfig settings;

  /** The settings for true codes. */
  final TrainerConfig recovery;

  final OpenSettings open;

  final Job job;
  final @Nullable Integer sample;
  final @Nullable Path checkpoint;
  final boolean resume;
  final @Nullable GraphMode chosenGraph;
  private final Consumer<TeachingResult> whenTaught;
  final @Nullable Consumer<Comparison> whenCompared;

  private Trainer(Builder builder, Job job) {
    this.job = job;
    TrainerConfig given = builder.config.copy();
    EncoderParameters old =
        given.initialEncoder == null ? null : given.initialEncoder.model().requireNetwork();
    EncoderKind usual = given.shortlist != null ? EncoderKind.SHORTLIST : EncoderKind.FOLD;
    given.encoder = Objects.requireNonNullElse(builder.encoder, old != null ? old.kind() : usual);
    given.graph =
        Objects.requireNonNullElse(
            builder.graph, old != null ? old.graph() : TrainerConfig.defaultGraph(given.encoder));
    boolean denoises = builder.noise != 0 || builder.drop != 0;
    given.corruption = denoises ? new Corruption(builder.noise, builder.drop) : null;
    given.seed = job.seed();
    Integer layers =
        builder.layers == null && old != null ? (Integer) old.layers() : builder.layers;
    Trainable.Defaults defaults =
        denoises ? DenoisingTask.DEFAULTS : Trainable.of(given.encoder).defaults();
    this.settings = given.sized(layers, builder.epochs, defaults);
    this.recovery = given.sized(layers, builder.epochs, RECOVERY);
    // Earlier versions trained fold unless they were told otherwise.
    boolean earlier =
        builder.resume
            && builder.checkpoint != null
            && CheckpointFile.isEarlier(builder.checkpoint);
    boolean anyKind = builder.encoder == null && given.shortlist == null && old == null && !earlier;
    this.open = new OpenSettings(anyKind, layers == null, builder.epochs == null);
    this.whenCompared = builder.whenCompared;
    this.sample = builder.sample;
    this.checkpoint = builder.checkpoint;
    this.resume = builder.resume;
    this.chosenGraph = builder.graph;
    this.whenTaught = builder.whenTaught;
    Placement.requireDevice(settings); // Now, and not after the teacher's work.
  }

  /**
   * Starts from the defaults: an encoder without neighbours, of the kind that suits the teacher.
   */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Returns the teacher with a new encoder: the weights that did best on held-out rows.
   *
   * @param rows raw rows, usually those that the teacher learned from
   * @throws io.sparsefold.core.InputException if the encoder does not suit the teacher, or if
   *     training diverges
   */
  public Model train(Model teacher, Matrix rows, Listener listener) {
    return train(input(teacher, Dataset.of(rows), listener), listener);
  }

  /** The same with the builder's listener, and with columns matched to the teacher's by name. */
  public Model train(Model teacher, Dataset data) {
    return train(input(teacher, data, job.listener()), job.listener());
  }

  /** As {@link #train(Teacher, Dataset, Listener)}, with the builder's listener. */
  public Model train(Teacher teacher, Dataset data) {
    return train(teacher, data, job.listener());
  }

  /**
   * Teaches, and then trains an encoder on the teacher's sample.
   *
   * <p>With {@link Builder#noise} or {@link Builder#drop}, the teacher has other defaults: it uses
   * the lasso, and on patches of images it takes off their means and keeps their lengths.
   */
  public Model train(Teacher teacher, Dataset data, Listener listener) {
    Teacher suited =
        settings.corruption == null
            ? teacher
            : DenoisingTeacher.of(teacher, settings.corruption.noise() > 0, data.patch() > 0);
    return train(input(suited, data, listener), listener);
  }

  /**
   * Trains on codes that are known to be true, with no teacher. {@link Builder#noise} is then the
   * measurements' own. The encoder has no guard, and its codes are non-negative if the true ones
   * are.
   */
  public Model train(TrueCodes truth) {
    return Heartbeat.during(
        "preparing",
        job.context(job.listener()),
        context -> {
          RecoveryDataset dataset = new RecoveryDataset(truth.source, sample, recovery, context);
          CheckpointFile file = dataset.checkpoint(checkpoint, resume, recovery.fingerprint());
          return new TrainingLoop(dataset.task(recovery, context), recovery, file, context).run();
        });
  }

  /** The files that it may keep for its {@link Builder#checkpoint}. */
  @Internal
  public List<Path> checkpointFiles() {
    return checkpoint == null ? List.of() : CheckpointFile.files(checkpoint);
  }

  /**
   * Deletes the {@link Builder#checkpoint} and the files beside it. Call it once the model is
   * saved.
   */
  public void deleteCheckpoint() {
    checkpointFiles().forEach(CheckpointFile::delete);
  }

  TrainingInput input(Model teacher, Dataset data, Listener listener) {
    return TrainingInput.given(teacher, data, sample, settings.seed, listener);
  }

  TrainingInput input(Teacher teacher, Dataset data, Listener listener) {
    return TrainingInput.taught(teacher, data, sample, settings, checkpoint, whenTaught, listener);
  }

  private Model train(TrainingInput input, Listener listener) {
    if (settings.corruption == null) {
      input.rows().get(); // A reader names its file by itself.
    }
    Function<ExecutionContext, Model> work =
        context -> Locations.withLocation(input.data().name(), () -> fit(input, context));
    return Heartbeat.during("preparing", job.context(listener), work);
  }

  private Model fit(TrainingInput input, ExecutionContext context) {
    Model teacher = input.teacher();
    if (settings.corruption != null) {
      return loop(denoising(input, context), settings, input, context).run();
    }
    settings.requireSuited(teacher.method());
    DistillationDataset dataset = input.dataset(input.wholeRows(context), settings, context);
    TrainerConfig config = open.choose(settings, input, dataset, context);
    DistillationTask task = new DistillationTask(dataset, config, context);
    TrainingLoop loop = loop(task, config, input, context);
    if (config.initialEncoder != null) {
      loop.startFrom(config.initialEncoder.weights(task.spec(), dataset));
    }
    Model model = dataset.finish(loop.run().requireNetwork(), context);
    if (whenCompared != null) {
      whenCompared.accept(dataset.compare(model, context));
    }
    return model;
  }

  /** Restoration learns from whole images, which a sample of their patches no longer has. */
  private DenoisingTask denoising(TrainingInput input, ExecutionContext context) {
    Model teacher = input.teacher();
    if (teacher.patch() == 0
        || input.data().patch() != teacher.patch()
        || !(input.data() instanceof Plane.Source images)) {
      return DenoisingTask.ofRows(teacher, input.wholeRows(context), settings);
    }
    if (sample != null && input.teaching().isEmpty()) {
      throw new InputException(
          "with `noise` or `drop`, an encoder learns from whole images: leave out `sample`");
    }
    return DenoisingTask.ofImages(teacher, images, settings, context);
  }

  private TrainingLoop loop(
      TrainingTask task, TrainerConfig config, TrainingInput input, ExecutionContext context) {
    CheckpointFile file =
        input.checkpoint(checkpoint, resume, config.fingerprint(), task.dataHash());
    return new TrainingLoop(task, config, file, context);
  }

  /** A trainer's settings, which {@link #build} checks. */
  public static final class Builder extends JobBuilder<Builder> {
    private final TrainerConfig config = new TrainerConfig();
    private @Nullable EncoderKind encoder;
    private @Nullable Integer layers;
    private @Nullable GraphMode graph;
    private @Nullable Integer epochs;
    private double noise;
    private double drop;
    private @Nullable Integer sample;
    private @Nullable Path checkpoint;
    private boolean resume;
    private Consumer<TeachingResult> whenTaught = taught -> {};

    private @Nullable Consumer<Comparison> whenCompared;

    private Builder() {}

    /**
     * The kind of cell. By default it is a shortlist for OMP or from 1,024 atoms, and else fold.
     */
    public Builder encoder(EncoderKind kind) {
      encoder = kind;
      return this;
    }

    /**
     * Starts from the weights of this model's encoder, and takes its kind, layers and graph. That
     * suits a teacher whose dictionary has learned on from the model's, so that its atoms keep
     * their numbers.
     */
    public Builder initialEncoder(Model model) {
      config.initialEncoder = new InitialEncoder(model);
      return this;
    }

    /**
     * The depth; 6 by default, 16 for true codes, or 4 rounds for a shortlist (1 if OMP fits as
     * well).
     */
    public Builder layers(int count) {
      layers = count;
      return this;
    }

    /**
     * The candidates in each round of a shortlist encoder; by default three for each nonzero that a
     * round has to find, and at least 24.
     */
    public Builder shortlist(int atoms) {
      config.shortlist = atoms;
      return this;
    }

    /** Where neighbours come from; nowhere by default, but the training rows for Deep-SRSC. */
    public Builder graph(GraphMode mode) {
      graph = mode;
      return this;
    }

    /**
     * The most passes over the real rows, each with augmented rows of its own; by default from 4
     * for many rows to 30 for few. It is 10 for true codes, 30 for a denoiser, and 2 for a
     * shortlist, or none for OMP.
     */
    public Builder epochs(int count) {
      epochs = count;
      return this;
    }

    /** The rows in a step; by default 512, or 4,096 on a GPU, and fewer where an epoch is short. */
    public Builder batchSize(int rows) {
      config.batchSize = rows;
      return this;
    }

    /** The highest learning rate; 0.001 by default. */
    public Builder learningRate(double rate) {
      config.learningRate = rate;
      return this;
    }

    /** The optimiser; Adam by default. */
    public Builder optimizer(Optimizer chosen) {
      config.optimizer = chosen;
      return this;
    }

    /** How the learning rate changes; linearly by default. */
    public Builder schedule(Schedule chosen) {
      config.schedule = chosen;
      return this;
    }

    /**
     * How many augmented teacher-coded rows an epoch draws for each real one. By default it draws
     * 20, but at most 60,000 in all. With 0, an epoch is one pass over the real rows.
     */
    public Builder augmentation(double rowsPerRealRow) {
      config.augmentation = rowsPerRealRow;
      return this;
    }

    /** Learns to remove Gaussian noise of this standard deviation, in the rows' own units. */
    public Builder noise(double deviation) {
      noise = deviation;
      return this;
    }

    /** Learns to fill in this share of a row's values, from 0 to below 1, missing at random. */
    public Builder drop(double share) {
      drop = share;
      return this;
    }

    /**
     * The share of the rows that is held out, also of a teacher that the run teaches; 0.1 by
     * default, and at most 4,096 rows.
     */
    public Builder validation(double share) {
      config.validation = share;
      return this;
    }

    /** Stops after this many epochs without a better validation error; 10 by default, 0 never. */
    public Builder patience(int count) {
      config.patience = count;
      return this;
    }

    /** Where to train; by default on a discrete GPU if one works, and else on the CPU. */
    public Builder device(Device chosen) {
      config.device = chosen;
      return this;
    }

    /** What computes the steps; by default OpenCL on a GPU, and the fused kernels on a CPU. */
    public Builder backend(Backend chosen) {
      config.backend = chosen;
      return this;
    }

    /** Learns from at most so many rows; by default 100,000, or all of a {@link Dataset#sample}. */
    public Builder sample(int rows) {
      sample = Require.atLeast("`sample`", rows, 1);
      return this;
    }

    /**
     * A file that is rewritten after every epoch. If it exists, the same run goes on from it to the
     * weights that an unbroken one would give, and any other run is refused. It holds no row, but a
     * teacher that the run teaches is saved beside it, like any model. See {@link
     * Trainer#deleteCheckpoint}.
     */
    public Builder checkpoint(Path file) {
      checkpoint = file;
      return this;
    }

    /**
     * Whether to accept a checkpoint of an earlier version too, which cannot be checked against
     * this run. Its weights then start a full run.
     */
    public Builder resume(boolean wanted) {
      resume = wanted;
      return this;
    }

    /** What is shown a teacher's figures, once the run has taught it. */
    @Internal
    public Builder whenTaught(Consumer<TeachingResult> action) {
      whenTaught = action;
      return this;
    }

    /**
     * What is given the finished encoder's error and speed beside the exact solver's, if it learned
     * a teacher's codes. Timing them takes up to a second or two.
     */
    public Builder whenCompared(Consumer<Comparison> action) {
      whenCompared = action;
      return this;
    }

    /** Checks the settings. */
    public Trainer build() {
      return new Trainer(this, job());
    }
  }
}
