package io.sparsefold.training.internal.search;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderInfo.Epoch;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.teacher.internal.Stopwatch;
import io.sparsefold.training.Trial;
import io.sparsefold.training.Trial.Status;
import io.sparsefold.training.internal.CheckpointFile;
import io.sparsefold.training.internal.DistillationDataset;
import io.sparsefold.training.internal.InitialEncoder;
import io.sparsefold.training.internal.TrainerConfig;
import io.sparsefold.training.internal.TrainingData;
import io.sparsefold.training.internal.TrainingLoop;
import io.sparsefold.training.internal.TrainingTask;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * One run of a search: trials on a shared dataset, one after another, until the budget is spent.
 */
public final class SearchRunner {
  private static final String KIND = "search";

  /**
   * A trial is hopeless once its error exceeds the best one's by this share, times the share of the
   * epochs that remain.
   */
  private static final double BEHIND = 0.3;

  private final SearchConfig config;
  private final TrainingData dataset;
  private final @Nullable CheckpointFile file;

  private final ExecutionContext context;
  private final CandidateSource candidates;
  private final ToDoubleFunction<Model> validation;
  private final Matrix raw;
  private final Set<String> said = ConcurrentHashMap.newKeySet();

  /** The best encoder of an earlier version's search, until a trial has started from it. */
  private @Nullable EncoderParameters inherited;

  /** A search that keeps its checkpoint in the given file, if any. */
  public SearchRunner(
      SearchConfig config,
      TrainingData dataset,
      Matrix raw,
      @Nullable CheckpointFile file,
      ExecutionContext context) {
    this.config = config;
    this.dataset = dataset;
    this.file = file;

    this.context = context;
    this.candidates = new CandidateSource(config);
    this.validation = dataset.judge(config.graph() == GraphMode.BATCH, context.quiet());
    this.raw = raw;
  }

  /** Searches to the end, from the checkpoint if there is one. */
  public SearchCheckpoint run() {
    SearchCheckpoint state = start();
    SearchConfig.Budget budget = config.budget();
    while (state.trials().size() < budget.trials() && state.seconds() < budget.seconds()) {
      TrainerConfig settings = candidates.next();
      if (settings == null) {
        break;
      }
      try {
        state = attempt(state, settings);
      } catch (CancellationException outOfTime) {
        context.stopIfCancelled();
        context.notice("time is up, so trial " + (state.trials().size() + 1) + " is dropped");
        break;
      }
      Trial trial = state.trials().get(state.trials().size() - 1);
      candidates.report(score(trial));
      keep(state);
      describe(trial);
    }
    keep(state);
    int grid = candidates.most();
    if (grid > state.trials().size() && grid < Integer.MAX_VALUE) {
      context.notice(
          "the budget covered %s of the grid's %s trials".formatted(state.trials().size(), grid));
    }
    return state;
  }

  private SearchCheckpoint start() {
    Listener listener = context.listener();
    SearchCheckpoint empty = new SearchCheckpoint(List.of(), null);
    CheckpointFile.Saved<SearchCheckpoint> saved =
        file == null ? null : file.read(KIND, SearchCheckpoint::read, listener);
    if (file == null || saved == null) {
      keep(empty);
      return empty;
    }
    SearchCheckpoint kept = saved.state();
    if (!saved.checked()) {
      listener.notice("the search is from an earlier version, so its weights start a full search");
      inherited = kept.best();
      if (!kept.trials().isEmpty()) {
        file.deleteTrial(); // It is not the first trial's.
      }
      return empty;
    }
    if (!replay(kept)) {
      throw file.ofAnotherRun("the trials");
    }
    listener.notice("resuming with trial " + (kept.trials().size() + 1));
    return kept;
  }

  /** Brings the candidates to where they were. Returns whether they were the checkpoint's. */
  private boolean replay(SearchCheckpoint state) {
    for (Trial done : state.trials()) {
      TrainerConfig settings = candidates.next();
      if (settings == null || !hasSettings(done, settings)) {
        return false;
      }
      candidates.report(score(done));
    }
    return true;
  }

  private static boolean hasSettings(Trial trial, TrainerConfig settings) {
    return trial.equals(
        trial(
            trial.number(),
            settings,
            trial.status(),
            trial.error(),
            trial.microseconds(),
            trial.seconds()));
  }

  /**
   * The error with the base settings, which are trained now unless they were a whole trial; NaN if
   * they give none.
   */
  public double baseError(SearchCheckpoint state) {
    TrainerConfig base = config.base();
    for (Trial trial : state.trials()) {
      if (hasSettings(trial, base) && trial.status() != Status.STOPPED) {
        return trial.error();
      }
    }
    try {
      ExecutionContext own =
          new ExecutionContext(
              context.threads(), listener("the defaults", Double.POSITIVE_INFINITY));
      return validation.applyAsDouble(
          new TrainingLoop(dataset.task(base, own), base, null, own)
              .asTrial(history -> false)
              .run());
    } catch (TrainingLoop.DivergenceException | InputException unusable) {
      return Double.NaN;
    }
  }

  /** The last trial's checkpoint goes first, so that the next trial can never meet it. */
  private void keep(SearchCheckpoint state) {
    if (file != null) {
      file.deleteTrial();
      file.write(KIND, state::write);
    }
  }

  private SearchCheckpoint attempt(SearchCheckpoint state, TrainerConfig settings) {
    int number = state.trials().size() + 1;
    int most = Math.min(config.budget().trials(), candidates.most());
    String stage = "trial " + number + (most < Integer.MAX_VALUE ? " of " + most : "");
    double began = now();
    double deadline =
        state.best() == null
            ? Double.POSITIVE_INFINITY
            : began + config.budget().seconds() - state.seconds();
    ExecutionContext own = new ExecutionContext(context.threads(), listener(stage, deadline));
    try {
      Predicate<List<Epoch>> hopeless = history -> isHopeless(history, settings, state.best());
      Model model = train(settings, hopeless, own);
      double error = validation.applyAsDouble(model);
      if (Double.isFinite(error)) {
        Encoder encoder = model.encoder();
        List<Coder> timed = List.of((rows, unused) -> encoder.encode(rows));
        double microseconds = Stopwatch.microseconds(timed, raw, context.quiet())[0];
        Status status =
            hopeless.test(model.requireNetwork().history())
                ? Status.STOPPED
                : microseconds > config.budget().microseconds() ? Status.TOO_SLOW : Status.OK;
        return state.after(
            trial(number, settings, status, error, microseconds, now() - began), model.network());
      }
    } catch (TrainingLoop.DivergenceException failed) {
      // Recovery would train at another learning rate than the trial's own.
    }
    return state.after(
        trial(number, settings, Status.FAILED, Double.NaN, Double.NaN, now() - began), null);
  }

  /**
   * Compares with the best trial after as many epochs. Kinds differ in their loss, and so do not
   * compare.
   */
  private static boolean isHopeless(
      List<Epoch> history, TrainerConfig settings, @Nullable EncoderParameters best) {
    int done = history.size();
    if (best == null
        || best.kind() != settings.encoder
        || settings.patience == 0
        || done == 0
        || done >= best.history().size()) {
      return false;
    }
    double left = 1 - (double) done / settings.epochs;
    return history.get(done - 1).validationError()
        > (1 + BEHIND * left) * best.history().get(done - 1).validationError();
  }

  private Model train(
      TrainerConfig settings, Predicate<List<Epoch>> hopeless, ExecutionContext own) {
    TrainingTask task = dataset.task(settings, own);
    TrainingLoop loop =
        new TrainingLoop(task, settings, file == null ? null : file.trial(settings), own);
    if (inherited != null
        && dataset instanceof DistillationDataset taught
        && InitialEncoder.fits(inherited, task.spec(), settings.graph)) {
      loop.offer(InitialEncoder.weights(inherited, task.spec(), taught));
      inherited = null;
    }
    return loop.asTrial(hopeless).run();
  }

  private static Trial trial(
      int number,
      TrainerConfig settings,
      Status status,
      double error,
      double microseconds,
      double seconds) {
    return new Trial(
        number,
        settings.encoder,
        settings.graph,
        settings.layers,
        settings.learningRate,
        settings.batchSize,
        settings.augmentation,
        status,
        error,
        microseconds,
        seconds);
  }

  /**
   * Any error beats any slow trial. Among those, the faster become parents, which leads towards the
   * limit.
   */
  private static double score(Trial trial) {
    return switch (trial.status()) {
      case OK, STOPPED -> trial.error();
      case TOO_SLOW -> 1e100 * trial.microseconds();
      case FAILED -> Double.MAX_VALUE;
    };
  }

  /** Shows a training run as one stage, repeats no notice, and stops it at the deadline. */
  private Listener listener(String stage, double deadline) {
    return new Listener() {
      @Override
      public void progress(String inner, long done, long total) {
        context.listener().progress(stage, done, total);
      }

      @Override
      public void notice(String message) {
        if (said.add(message)) {
          context.notice(message);
        }
      }

      @Override
      public void warning(String message) {
        context.warning(message);
      }

      @Override
      public boolean cancelled() {
        return context.listener().cancelled() || now() > deadline;
      }
    };
  }

  private void describe(Trial trial) {
    String name =
        "trial %s (%s-layer %s"
            .formatted(trial.number(), trial.layers(), Require.word(trial.encoder()));
    String end =
        trial.status() == Status.OK ? "" : ", " + Require.word(trial.status()).replace('-', ' ');
    String outcome =
        trial.status() == Status.FAILED
            ? "failed, as training diverged"
            : "error %.3g, %.3g microseconds a row" + end;
    context.notice(
        name + ", learning rate %.3g): " + outcome,
        trial.learningRate(),
        trial.error(),
        trial.microseconds());
  }

  private static double now() {
    return System.nanoTime() / 1e9;
  }
}
