package io.sparsefold.training;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.internal.CheckpointFile;
import io.sparsefold.training.internal.DistillationDataset;
import io.sparsefold.training.internal.RecoveryDataset;
import io.sparsefold.training.internal.TrainerConfig;
import io.sparsefold.training.internal.TrainingData;
import io.sparsefold.training.internal.TrainingInput;
import io.sparsefold.training.internal.search.Hyperparameter;
import io.sparsefold.training.internal.search.SearchCheckpoint;
import io.sparsefold.training.internal.search.SearchConfig;
import io.sparsefold.training.internal.search.SearchRunner;
import io.sparsefold.training.internal.search.SearchSpace;
import io.sparsefold.training.internal.search.SearchSpaceFile;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Searches for the encoder that best predicts a teacher's codes, over its depth, learning rate,
 * batch size, augmentation and kind. Trials share their augmented rows, are judged on the same
 * held-out rows, and are stopped once they are far behind the best. A tuner is immutable settings.
 *
 * <pre>{@code
 * Model model = Tuner.builder().trials(12).build().tune(teacher, rows).best();
 * }</pre>
 */
public final class Tuner {
  private static final int DEFAULT_TRIALS = 20;

  private final Trainer trainer;
  private final Search search;
  private final @Nullable SearchSpace space;
  private final Set<Hyperparameter> kept;
  private final SearchConfig.Budget budget;

  private Tuner(Builder builder) {
    trainer = builder.trainer;
    if (trainer.settings.initialEncoder != null) {
      throw new InputException(
          "a search varies the encoder, so it cannot start from one: leave out `initialEncoder`");
    }

    search = builder.search;
    space = builder.space;
    kept = EnumSet.copyOf(builder.kept);
    if (space != null) {
      space.requireFree(kept);
    }
    boolean endsByItself = builder.minutes != null || (search == Search.GRID && space != null);
    int defaultTrials = endsByItself ? Integer.MAX_VALUE : DEFAULT_TRIALS;
    budget =
        new SearchConfig.Budget(
            builder.trials != null ? Require.atLeast("trials", builder.trials, 1) : defaultTrials,
            60 * limit("minutes", builder.minutes),
            limit("`maxMicroseconds`", builder.microseconds));
  }

  /** Starts from the defaults: 20 random trials in the default space. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Runs the search.
   *
   * @param rows raw rows, usually those that the teacher learned from
   * @throws io.sparsefold.core.InputException if no kind of encoder in the space suits the teacher
   */
  public Tuning tune(Model teacher, Matrix rows, Listener listener) {
    refuseDenoising();
    return tune(trainer.input(teacher, Dataset.of(rows), listener), listener);
  }

  /** As {@link #tune(Model, Matrix, Listener)}, with the trainer's listener. */
  public Tuning tune(Model teacher, Matrix rows) {
    return tune(teacher, Dataset.of(rows));
  }

  /** The same, with columns matched to the teacher's by name. */
  public Tuning tune(Model teacher, Dataset data) {
    refuseDenoising();
    return tune(trainer.input(teacher, data, trainer.job.listener()), trainer.job.listener());
  }

  /** Teaches once, and then searches on the teacher's sample, with the trainer's listener. */
  public Tuning tune(Teacher teacher, Dataset data) {
    refuseDenoising();
    Listener listener = trainer.job.listener();
    return tune(trainer.input(teacher, data, listener), listener);
  }

  /** Searches for the encoder that comes nearest to codes that are known to be true. */
  public Tuning tune(TrueCodes truth) {
    ExecutionContext context = trainer.job.context(trainer.job.listener());
    TrainerConfig base = trainer.recovery;
    SearchConfig config =
        config(base, SearchSpace.forTrueCodes(base, kept))
            .suitedTo(TrainerConfig::requireSuitedToTrueCodes, context.listener());
    RecoveryDataset dataset = new RecoveryDataset(truth.source, trainer.sample, base, context);
    CheckpointFile file =
        dataset.checkpoint(trainer.checkpoint, trainer.resume, config.fingerprint());
    return run(config, dataset, dataset.heldOutRows(), file, context);
  }

  private void refuseDenoising() {
    if (trainer.settings.corruption != null) {
      throw new InputException(
          "a search ranks encoders by their codes' error: leave out `noise` and `drop`, or train a single encoder");
    }
  }

  private Tuning tune(TrainingInput input, Listener listener) {
    Matrix rows = input.wholeRows(trainer.job.context(listener));
    return Locations.withLocation(input.data().name(), () -> search(input, rows, listener));
  }

  private Tuning search(TrainingInput input, Matrix rows, Listener listener) {
    Model teacher = input.teacher();
    ExecutionContext context = trainer.job.context(listener);
    DistillationDataset dataset = input.dataset(rows, trainer.settings, context).shared();
    TrainerConfig base = trainer.open.choose(trainer.settings, input, dataset, context);
    SearchConfig config =
        config(base, SearchSpace.defaults(base, rows.rows(), kept))
            .suitedTo(settings -> settings.requireSuited(teacher.method()), listener);

    CheckpointFile file =
        input.checkpoint(
            trainer.checkpoint, trainer.resume, config.fingerprint(), dataset.rawHash());
    Tuning tuning = run(config, dataset, rows, file, context);
    if (trainer.whenCompared != null && tuning.leaderboard().get(0).status() == Trial.Status.OK) {
      trainer.whenCompared.accept(dataset.compare(tuning.best(), context));
    }
    return tuning;
  }

  private SearchConfig config(TrainerConfig base, SearchSpace usual) {
    return new SearchConfig(
        base, trainer.chosenGraph, search, space != null ? space : usual, space == null, budget);
  }

  private static Tuning run(
      SearchConfig config,
      TrainingData dataset,
      Matrix raw,
      @Nullable CheckpointFile file,
      ExecutionContext context) {
    SearchRunner runner = new SearchRunner(config, dataset, raw, file, context);
    SearchCheckpoint state = runner.run();
    return state.best() == null
        ? new Tuning(state.ranked(), null, Double.NaN)
        : new Tuning(
            state.ranked(), dataset.finish(state.best(), context), runner.baseError(state));
  }

  private static double limit(String name, @Nullable Double given) {
    return given == null ? Double.POSITIVE_INFINITY : Require.positive(name, given);
  }

  /** A tuner's settings, which {@link #build} checks. */
  public static final class Builder {
    private Trainer trainer = Trainer.builder().build();
    private Search search = Search.RANDOM;
    private @Nullable SearchSpace space;
    private final EnumSet<Hyperparameter> kept = EnumSet.noneOf(Hyperparameter.class);
    private @Nullable Integer trials;
    private @Nullable Double minutes;
    private @Nullable Double microseconds;

    private Builder() {}

    /**
     * The settings that are not searched, the seed and threads among them. If the trainer has a
     * checkpoint, the search is kept in that file after every trial, and goes on from it.
     */
    public Builder trainer(Trainer base) {
      trainer = base;
      return this;
    }

    /** How the next settings are picked; at random by default. */
    public Builder search(Search chosen) {
      search = chosen;
      return this;
    }

    /**
     * The values to search, as JSON: <code>{"layers": [2, 4], "learning_rate": {"min": 1e-4, "max":
     * 1e-2}}</code>. The other names are {@code encoder}, {@code batch_size} and {@code augment}.
     * One that is left out keeps the trainer's value.
     *
     * @throws io.sparsefold.core.InputException if it is no such JSON
     */
    public Builder space(String json) {
      space = SearchSpaceFile.parse(json);
      return this;
    }

    /** As {@link #space(String)}, from a file. */
    public Builder space(Path file) {
      space = SearchSpaceFile.read(file);
      return this;
    }

    /**
     * Takes a name, such as {@code layers}, out of the default space: the trainer's value holds.
     */
    public Builder keep(String name) {
      kept.add(Hyperparameter.named(name));
      return this;
    }

    /** The most trials. With neither this nor minutes it is 20, or the grid of a given space. */
    public Builder trials(int count) {
      trials = count;
      return this;
    }

    /**
     * The most time for trials. One that is still running then is dropped, unless none is usable.
     */
    public Builder minutes(double most) {
      minutes = most;
      return this;
    }

    /** The longest that the chosen encoder may take for a row of a batch, on one thread. */
    public Builder maxMicroseconds(double most) {
      microseconds = most;
      return this;
    }

    /** Checks the settings. */
    public Tuner build() {
      return new Tuner(this);
    }
  }
}
