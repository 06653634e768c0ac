package io.sparsefold.training.internal;

import com.grack.nanojson.JsonObject;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.models.EncoderInfo.Epoch;
import io.sparsefold.models.internal.file.ArchiveReader;
import io.sparsefold.models.internal.file.ArchiveWriter;
import io.sparsefold.models.internal.file.Fields;
import io.sparsefold.models.internal.file.ModelReader;
import io.sparsefold.models.internal.file.ModelWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A training run between two epochs: all that the rest of it depends on.
 *
 * @param run text that differs between runs of other settings, rows or teachers
 * @param best the weights with the lowest validation error so far
 * @param retries how often the run has diverged, and had its learning rate lowered
 */
record Checkpoint(
    String run,
    TrainingState.Snapshot current,
    float[] best,
    double bestError,
    int retries,
    List<Epoch> history) {
  private static final int FORMAT = 1;

  /** The run after one more epoch. */
  Checkpoint after(Epoch epoch, TrainingState.Snapshot reached) {
    List<Epoch> longer = new ArrayList<>(history);
    longer.add(epoch);
    return epoch.validationError() < bestError
        ? new Checkpoint(run, reached, reached.weights(), epoch.validationError(), retries, longer)
        : new Checkpoint(run, reached, best, bestError, retries, longer);
  }

  /** The run before the same epoch, which has just diverged. */
  Checkpoint retried() {
    return new Checkpoint(run, current, best, bestError, retries + 1, history);
  }

  /** The same run, with its best weights measured anew. An error that is not finite is ignored. */
  Checkpoint withBestError(double error) {
    return Double.isFinite(error)
        ? new Checkpoint(run, current, best, error, retries, history)
        : this;
  }

  /** The epochs since the validation error last fell. */
  int epochsSinceBest() {
    return (int)
        history.stream().dropWhile(epoch -> epoch.validationError() != bestError).skip(1).count();
  }

  void write(Path file) {

    JsonObject manifest =
        JsonObject.builder()
            .value("checkpoint_format", FORMAT)
            .value("run", run)
            .value("steps", current.steps())
            .value("best_error", bestError)
            .value("setbacks", retries)
            .value("history", ModelWriter.history(history))
            .done();
    AtomicFile.write(
        file,
        out -> {
          try (ArchiveWriter archive = new ArchiveWriter(out)) {
            archive.manifest(manifest);
            archive.vector("weights", current.weights());
            archive.vector("moments", current.moments());
            archive.vector("best", best);
          }
        });
  }

  static Checkpoint read(Path file) {
    try (ArchiveReader archive = new ArchiveReader(file)) {
      Fields manifest = archive.manifest();
      int format = manifest.integer("checkpoint_format");
      if (format > FORMAT) {
        throw new InputException(
            "it has format " + format + ", but this Sparsefold reads up to format " + FORMAT);
      }
      return new Checkpoint(
          manifest.text("run"),
          new TrainingState.Snapshot(
              archive.vector("weights"), archive.vector("moments"), manifest.longInteger("steps")),
          archive.vector("best"),
          manifest.number("best_error"),
          manifest.integer("setbacks"),
          ModelReader.history(manifest));
    } catch (IOException | IllegalArgumentException e) {
      String cause = e instanceof InputException ? e.getMessage() : "it is truncated or damaged";
      throw new InputException(
          file + ": is not a usable checkpoint: " + cause + "; leave out `resume` to start again",
          e);
    }
  }
}
