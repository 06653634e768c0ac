package io.sparsefold.training.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.EncoderInfo.Epoch;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One training run: epochs with validation, early stopping, checkpoints and recovery from
 * divergence. The next round of rows is made, and sent to a device, while the network learns from
 * this one.
 */
public final class TrainingLoop {
  private static final String STAGE = "training";
  private static final String KIND = "checkpoint";
  private static final int MAX_RETRIES = 3;

  private final TrainingTask task;
  private final TrainerConfig settings;
  private final @Nullable CheckpointFile file;
  private final ExecutionContext context;
  private final TrainingTask.Plan plan;
  private final NetworkSpec spec;
  private final double energy;
  private final TrainingState state;
  private @Nullable CompletableFuture<Supplier<LabeledRows>> ahead;
  private boolean recovers = true;
  private Predicate<List<Epoch>> hopeless = history -> false;

  /** The end of a run that diverged, and that was not to recover at a lower learning rate. */
  public static final class DivergenceException extends RuntimeException {}

  /** A run that keeps its checkpoint in the given file, if any. */
  public TrainingLoop(
      TrainingTask task,
      TrainerConfig settings,
      @Nullable CheckpointFile file,
      ExecutionContext context) {
    this.task = task;
    this.spec = task.spec();
    this.settings = settings;
    this.file = file;
    this.context = context;
    this.plan = task.plan();
    this.energy = task.energy();
    this.state = new TrainingState(task, settings, context);
  }

  /**
   * Makes this run a trial. It throws {@link DivergenceException} where it would lower its learning
   * rate, and it ends once its history is hopeless.
   */
  public TrainingLoop asTrial(Predicate<List<Epoch>> isHopeless) {
    hopeless = isHopeless;
    recovers = false;
    return this;
  }

  /** Replaces the untrained weights. */
  public void startFrom(Weights weights) {
    state.restore(new TrainingState.Snapshot(weights.values(), state.snapshot().moments(), 0));
  }

  /** Starts from weights that an earlier version kept, unless they do not suit this task at all. */
  public void offer(Weights weights) {
    boolean suited = task.error(weights, context) <= task.error(state.weights(), context);
    context.notice(
        suited
            ? "the checkpoint is from an earlier version, so its weights start a full run"
            : "the checkpoint's weights do worse than untrained ones, so a full run starts without them");
    if (suited) {
      startFrom(weights);
    }
  }

  /** Trains to the end, from the checkpoint if there is one, and returns the model. */
  public Model run() {
    Checkpoint checkpoint;
    try {
      checkpoint = start();
      while (checkpoint.history().size() < settings.epochs
          && !hopeless.test(checkpoint.history())
          && !stalled(checkpoint)) {
        checkpoint = next(checkpoint);
        if (file != null && !checkpoint.history().isEmpty()) {
          file.write(KIND, checkpoint::write);
        }
      }
    } finally {
      if (ahead != null) { // It may still be on its way to the device.
        ExecutionContext.await(ahead.handle((round, failure) -> true));
      }
      state.close();
    }
    context.progress(STAGE, 1, 1);
    Weights best = new Weights(spec, checkpoint.best());
    if (recovers && !checkpoint.history().isEmpty() && !tooFewToTell(checkpoint.bestError())) {
      task.doubt(best, context).ifPresent(context.listener()::warning);
    }
    return task.finish(best, checkpoint.history(), context);
  }

  private Checkpoint start() {
    Listener listener = context.listener();
    CheckpointFile.Saved<Checkpoint> saved =
        file == null ? null : file.read(KIND, Checkpoint::read, listener);
    if (file != null && saved != null) {
      Checkpoint kept = saved.state();
      boolean fits = kept.best().length == spec.size();
      if (!fits && (saved.checked() || !file.hasNewTeacher())) {
        throw file.ofAnotherRun("the size of the encoder");
      }
      if (saved.checked()) {
        listener.notice("resuming after epoch " + kept.history().size());
        state.restore(kept.current());
        return kept;
      }
      if (fits) {
        offer(new Weights(spec, kept.best()));
      } else {
        listener.notice(
            "the checkpoint's weights are for another dictionary, so a full run starts without them");
      }
    }
    TrainingState.Snapshot untrained = state.snapshot();
    double error = task.error(state.weights(), context);
    return new Checkpoint(
        untrained,
        untrained.weights(),
        Double.isFinite(error) ? error : Double.MAX_VALUE,
        0,
        List.of());
  }

  private boolean stalled(Checkpoint checkpoint) {
    boolean stalled = settings.patience > 0 && checkpoint.epochsSinceBest() >= settings.patience;
    if (stalled) {
      context.notice(
          "stopped after epoch %s: the last %s brought no better validation error"
              .formatted(checkpoint.history().size(), settings.patience));
    }
    return stalled;
  }

  /** Runs an epoch. If it diverges, it is undone, to be tried again at a tenth of the rate. */
  private Checkpoint next(Checkpoint checkpoint) {
    double rate = settings.learningRate * Math.pow(0.1, checkpoint.retries());
    double trainingError = epoch(checkpoint.history().size(), rate);
    TrainingState.Snapshot reached = state.snapshot();
    if (Double.isFinite(trainingError) && finite(reached.weights()) && finite(reached.moments())) {
      double error = task.error(state.weights(), context);
      // An error of exactly the codes' energy means that no atom passes its threshold any more.
      if (error <= checkpoint.bestError()
          || (error <= 2 * energy && error != energy)
          || tooFewToTell(error)) {
        return checkpoint.after(new Epoch(trainingError, error), reached);
      }
    }
    if (!recovers) {
      throw new DivergenceException();
    }
    if (checkpoint.retries() == MAX_RETRIES) {
      throw new InputException(
          String.format(
              Locale.ROOT,
              "training diverged at every learning rate from %g down to %g: lower `learningRate` (the default is 0.001)",
              settings.learningRate,
              rate));
    }
    context.warning(
        String.format(
            Locale.ROOT,
            "training diverged in epoch %d; repeating it with `learningRate=%g`",
            checkpoint.history().size() + 1,
            rate / 10));
    if (ahead != null) { // It is taken, so that the next round frees its memory.
      LabeledRows unused = ExecutionContext.await(ahead).get();
      ahead = null;
    }
    state.restore(checkpoint.current());
    return checkpoint.retried();
  }

  /** A handful of held-out rows may well be missed altogether by a sound network. */
  private boolean tooFewToTell(double error) {
    return Double.isFinite(error) && (task.validation().size() < 16 || energy == 0);
  }

  /** Returns the epoch's mean squared error, or stops early with one that is not finite. */
  private double epoch(int epoch, double rate) {
    long total = settings.epochs * plan.epochRows();
    long done = epoch * plan.epochRows();
    double error = 0;
    for (int round = 0; round < plan.rounds() && Double.isFinite(error); round++) {
      context.progress(STAGE, done, total);
      LabeledRows labeled = round(epoch, round);

      long before = done;
      error +=
          state.pass(
              labeled,
              Shuffle.order(labeled.size() / plan.group(), settings.random(epoch, round, -1)),
              rows -> {
                context.progress(STAGE, before + rows, total);
                task.anneal((double) (before + rows) / total);
                return rate * settings.learningRateMultiplier((double) (before + rows) / total);
              });
      done += labeled.size();
    }
    return error / plan.epochRows();
  }

  /** This round's rows. Given a second thread, the next one is begun in the background. */
  private LabeledRows round(int epoch, int round) {
    LabeledRows labeled =
        (ahead != null ? ExecutionContext.await(ahead) : prepare(epoch, round)).get();
    int nextRound = (round + 1) % plan.rounds();
    int nextEpoch = nextRound == 0 ? epoch + 1 : epoch;
    ahead =
        context.threads() > 1 && nextEpoch < settings.epochs
            ? CompletableFuture.supplyAsync(
                () -> prepare(nextEpoch, nextRound), context.background())
            : null;
    return labeled;
  }

  private Supplier<LabeledRows> prepare(int epoch, int round) {
    return state.prepare(task.round(epoch, round, context.quiet()));
  }

  private static boolean finite(float[] values) {
    return Float.isFinite(Kernels.largestMagnitude(values, values.length));
  }
}
