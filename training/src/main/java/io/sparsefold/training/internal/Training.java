package io.sparsefold.training.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.internal.Network;
import io.sparsefold.models.internal.Network.Epoch;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.Links;
import io.sparsefold.models.internal.runtime.Weights;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One training run: epochs with validation, early stopping, checkpoints and recovery from
 * divergence. The teacher codes the next round of rows while the network learns from this one.
 */
public final class Training {
  private static final String STAGE = "training";
  private static final int MOST_SETBACKS = 3;

  /** The share of the true codes' energy above which an error draws a warning. */
  private static final double POOR = 0.25;

  private final Course course;
  private final Settings settings;
  private final @Nullable Path file;
  private final Run run;
  private final Syllabus syllabus;
  private final int batch;
  private final Lesson validation;
  private final double energy;
  private final Learner learner;
  private @Nullable CompletableFuture<Lesson> ahead;
  private boolean recovers = true;

  /** A run that keeps its checkpoint in the given file, if any. */
  public Training(Course course, Settings settings, @Nullable Path file, Run run) {
    int atoms = course.teacher().atoms();
    Limits.requireHeap(
        4.0 * 16 * atoms * (atoms + course.featureWidth()),
        "training " + atoms + " atoms",
        "lower --atoms");
    this.course = course;
    this.settings = settings;
    this.file = file;
    this.run = run;
    this.syllabus = new Syllabus(course, settings);
    this.batch = settings.batchRows(syllabus.epochRows());
    this.validation = course.validation(settings.encoder(), settings.graph(), run.quiet());
    this.energy = validation.energy();
    this.learner = new Learner(course, settings, validation, batch, run);
  }

  /** Makes this run throw {@link Diverged} where it would lower its learning rate. */
  public Training withoutRecovery() {
    recovers = false;
    return this;
  }

  /** Trains to the end, from the checkpoint if asked to, and returns the model. */
  public StoredModel run(boolean resume) {
    Checkpoint state = start(resume);
    try {
      while (state.history().size() < settings.epochs() && !stalled(state)) {
        state = next(state);
        if (file != null) {
          state.write(file);
        }
      }
    } finally {
      discardRoundAhead();
    }
    run.progress(STAGE, 1, 1);
    warnIfPoor(state);
    Weights pruned = Pruning.of(new Weights(learner.layout(), state.best()), validation, run);
    Weights best = course.features(settings.encoder()).forWholeRows(pruned);
    return course
        .teacher()
        .withNetwork(
            new Network(
                settings.encoder(),
                settings.layers(),
                settings.graph(),
                best.matrices(),
                state.history()));
  }

  private void warnIfPoor(Checkpoint state) {
    double error = state.bestError();
    if (recovers && !state.history().isEmpty() && error > POOR * energy && !tooFewToTell(error)) {
      String cure =
          course.features(EncoderKind.FOLD).isStretched()
              ? "the rows are much alike, so teach with --standardize or fewer --atoms"
              : "train with more --epochs or --layers, or teach with fewer --atoms";
      run.listener()
          .warning(
              "the encoder misses %d%% of the held-out codes' energy: %s; or use encode --exact"
                  .formatted(Math.round(100 * error / energy), cure));
    }
  }

  private Checkpoint start(boolean resume) {
    String identity = file == null ? "" : settings.fingerprint() + " " + course.fingerprint();
    if (resume && file != null && Files.exists(file)) {
      Checkpoint saved = Checkpoint.read(file);
      if (!saved.run().equals(identity) || saved.best().length != learner.layout().size()) {
        throw new InputException(
            file
                + ": belongs to a run with other settings, rows or teacher: repeat that command, or leave out --resume");
      }
      run.listener().notice("resuming after epoch " + saved.history().size());
      learner.restore(saved.current());
      return saved;
    }
    if (resume) {
      run.listener().notice("there is no checkpoint to resume from, so training starts afresh");
    }
    Learner.Snapshot untrained = learner.snapshot();
    double error = validation.error(learner.coder(), run);
    return new Checkpoint(
        identity,
        untrained,
        untrained.weights(),
        Double.isFinite(error) ? error : Double.MAX_VALUE,
        0,
        List.of());
  }

  private boolean stalled(Checkpoint state) {
    boolean stalled = settings.patience() > 0 && state.epochsSinceBest() >= settings.patience();
    if (stalled) {
      run.listener()
          .notice(
              "stopped after epoch %s: the last %s brought no better validation error"
                  .formatted(state.history().size(), settings.patience()));
    }
    return stalled;
  }

  /** Runs an epoch. If it diverges, it is undone, to be tried again at a tenth of the rate. */
  private Checkpoint next(Checkpoint state) {
    double rate = settings.learningRate() * Math.pow(0.1, state.setbacks());
    double trainingError = epoch(state.history().size(), rate);
    Learner.Snapshot reached = learner.snapshot();
    if (Double.isFinite(trainingError) && finite(reached.weights()) && finite(reached.moments())) {
      double error = validation.error(learner.coder(), run);
      // An error of exactly the codes' energy means that no atom passes its threshold any more.
      if (error <= state.bestError()
          || (error <= 2 * energy && error != energy)
          || tooFewToTell(error)) {
        return state.after(new Epoch(trainingError, error), reached);
      }
    }
    if (!recovers) {
      throw new Diverged();
    }
    if (state.setbacks() == MOST_SETBACKS) {
      throw new InputException(
          String.format(
              Locale.ROOT,
              "training diverged at every learning rate from %g down to %g: lower --learning-rate (the default is 0.001)",
              settings.learningRate(),
              rate));
    }
    run.listener()
        .warning(
            String.format(
                Locale.ROOT,
                "training diverged in epoch %d; repeating it with --learning-rate %g",
                state.history().size() + 1,
                rate / 10));
    discardRoundAhead();
    learner.restore(state.current());
    return state.setBack();
  }

  /** A handful of held-out rows may well be missed altogether by a sound network. */
  private boolean tooFewToTell(double error) {
    return Double.isFinite(error) && (validation.size() < 16 || energy == 0);
  }

  /** Returns the epoch's mean squared error, or stops early with one that is not finite. */
  private double epoch(int epoch, double rate) {
    long total = settings.epochs() * syllabus.epochRows();
    long done = epoch * syllabus.epochRows();
    double error = 0;
    for (int round = 0; round < syllabus.rounds(); round++) {
      Lesson lesson = lesson(epoch, round);
      SplittableRandom random = syllabus.random(epoch, round, -1);
      for (int pass = 0; pass < syllabus.passes(); pass++) {
        Links links = lesson.links(learner.coder(), lesson.rows(), run);
        int[] order = Shuffle.order(lesson.size(), random);
        int steps = (order.length + batch - 1) / batch;
        for (long step = 0; step < steps; step++) {
          int[] rows =
              Arrays.copyOfRange(
                  order,
                  (int) (step * order.length / steps),
                  (int) ((step + 1) * order.length / steps));
          run.progress(STAGE, done, total);
          error +=
              learner.step(
                  lesson, links, rows, rate * settings.rateShare((double) done / total), run);
          done += rows.length;
          if (!Double.isFinite(error)) {
            return error;
          }
        }
      }
    }
    return error / syllabus.epochRows();
  }

  /** This round's lesson. Given a second thread, the next one is begun in the background. */
  private Lesson lesson(int epoch, int round) {
    Lesson lesson = ahead != null ? Run.await(ahead) : syllabus.round(epoch, round, run.quiet());
    int nextRound = (round + 1) % syllabus.rounds();
    int nextEpoch = nextRound == 0 ? epoch + 1 : epoch;
    ahead =
        run.threads() > 1 && nextEpoch < settings.epochs()
            ? Run.inBackground(() -> syllabus.round(nextEpoch, nextRound, run.quiet()))
            : null;
    return lesson;
  }

  private void discardRoundAhead() {
    if (ahead != null) {
      Run.await(ahead.handle((lesson, failure) -> true));
      ahead = null;
    }
  }

  private static boolean finite(float[] values) {
    return Float.isFinite(Kernels.largestMagnitude(values, values.length));
  }
}
