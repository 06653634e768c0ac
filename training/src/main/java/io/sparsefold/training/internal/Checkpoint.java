package io.sparsefold.training.internal;

import com.grack.nanojson.JsonObject;
import io.sparsefold.models.EncoderInfo.Epoch;
import io.sparsefold.models.internal.file.ArchiveReader;
import io.sparsefold.models.internal.file.ArchiveWriter;
import io.sparsefold.models.internal.file.Fields;
import io.sparsefold.models.internal.file.ModelReader;
import io.sparsefold.models.internal.file.ModelWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * A training run between two epochs: all that the rest of it depends on.
 *
 * @param best the weights with the lowest validation error so far
 * @param retries how often the run has diverged, and had its learning rate lowered
 */
record Checkpoint(
    TrainingState.Snapshot current,
    float[] best,
    double bestError,
    int retries,
    List<Epoch> history) {

  /** The run after one more epoch. */
  Checkpoint after(Epoch epoch, TrainingState.Snapshot reached) {
    List<Epoch> longer = new ArrayList<>(history);
    longer.add(epoch);
    return epoch.validationError() < bestError
        ? new Checkpoint(reached, reached.weights(), epoch.validationError(), retries, longer)
        : new Checkpoint(reached, best, bestError, retries, longer);
  }

  /** The run before the same epoch, which has just diverged. */
  Checkpoint retried() {
    return new Checkpoint(current, best, bestError, retries + 1, history);
  }

  /** The epochs since the validation error last fell. */
  int epochsSinceBest() {
    return (int)
        history.stream().dropWhile(epoch -> epoch.validationError() != bestError).skip(1).count();
  }

  void write(JsonObject manifest, ArchiveWriter archive) throws IOException {
    manifest.put("steps", current.steps());
    manifest.put("best_error", bestError);
    manifest.put("setbacks", retries);
    manifest.put("history", ModelWriter.history(history));
    archive.vector("weights", current.weights());
    archive.vector("moments", current.moments());
    archive.vector("best", best);
  }

  static Checkpoint read(Fields manifest, ArchiveReader archive) throws IOException {
    return new Checkpoint(
        new TrainingState.Snapshot(
            archive.vector("weights"), archive.vector("moments"), manifest.longInteger("steps")),
        archive.vector("best"),
        manifest.number("best_error"),
        manifest.integer("setbacks"),
        ModelReader.history(manifest));
  }
}
