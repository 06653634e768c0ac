package io.sparsefold.training.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.MemoryDataset;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Inputs;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.TeachingResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a run or a search learns from: a teacher, which was given or has been taught for it.
 *
 * @param data all the raw rows, under the teacher's columns
 * @param sample those that an encoder learns from, in memory
 * @param teaching the settings that the teacher was taught with for this run; empty if it was given
 */
public record TrainingInput(
    Model teacher, Dataset data, Dataset sample, Map<String, Object> teaching) {

  /** The input with a teacher that was given. */
  public static TrainingInput given(Model teacher, Dataset data) {
    Dataset matched = Inputs.matched(teacher, data);
    return new TrainingInput(teacher, matched, matched, Map.of());
  }

  /** Teaches, unless an interrupted run has left its teacher beside the checkpoint. */
  public static TrainingInput taught(
      Teacher teacher,
      Dataset data,
      @Nullable Path checkpoint,
      Consumer<TeachingResult> whenTaught,
      Listener listener) {
    Dataset selected = teacher.select(data, Listener.SILENT);
    Map<String, Object> teaching = new TreeMap<>(teacher.settings());
    teaching.put("ignore", selected.ignoredColumns());
    Path kept =
        checkpoint == null || !Files.exists(checkpoint) ? null : CheckpointFile.teacher(checkpoint);
    if (kept == null || !Files.exists(kept)) {
      TeachingResult taught = teacher.fit(data, listener);
      whenTaught.accept(taught);
      return new TrainingInput(
          taught.model(), Inputs.matched(taught.model(), selected), taught.sample(), teaching);
    }
    Model model = Model.load(kept);
    Dataset matched =
        Locations.withLocation(kept.toString(), () -> Inputs.matched(model, selected));
    long seed = model.provenance().seed();
    return new TrainingInput(
        model, matched, Sample.of(matched, teacher.sample(), seed).data(), teaching);
  }

  /**
   * Draws the rows to learn from.
   *
   * @param most by default 100,000, or all of a sample that was drawn already
   */
  public Matrix rows(@Nullable Integer most, long seed, Listener listener) {
    boolean drawn = sample instanceof MemoryDataset held && held.isSample();
    int size = Objects.requireNonNullElse(most, drawn ? Integer.MAX_VALUE : Sample.DEFAULT_SIZE);
    return Sample.of(sample, size, seed, "learning from", listener).rows();
  }

  /**
   * The file of a run on this input.
   *
   * @param settings all else that decides the run's result
   * @param rowsHash the hash of the raw rows that it learns from
   */
  public CheckpointFile checkpoint(
      Path path, boolean resume, Map<String, Object> settings, String rowsHash) {
    Map<String, Object> fingerprint = new TreeMap<>(settings);
    teaching.forEach((name, value) -> fingerprint.put("the teacher's " + name, value));
    fingerprint.put("the rows", rowsHash);
    fingerprint.put(
        "the teacher",
        List.of(
            Provenances.hash(teacher.dictionaryMatrix()),
            teacher.provenance().dataHash(),
            teacher.problem().toMap(),
            teacher.preprocessingSteps()));
    return new CheckpointFile(path, resume, fingerprint, teaching.isEmpty() ? null : teacher);
  }
}
