package io.sparsefold.training.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Lazy;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.MemoryDataset;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Inputs;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.TeachingResult;
import io.sparsefold.teacher.internal.GapFiller;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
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
 * @param rows those that an encoder learns from or validates on, drawn when they are first needed
 * @param teaching the settings that the teacher was taught with for this run; empty if it was given
 */
public record TrainingInput(
    Model teacher, Dataset data, Lazy<Sample> rows, Map<String, Object> teaching) {
  /** The input with a teacher that was given. */
  public static TrainingInput given(
      Model teacher, Dataset data, @Nullable Integer most, long seed, Listener listener) {
    Dataset matched = Inputs.matched(teacher, data);
    return new TrainingInput(
        teacher, matched, new Lazy<>(() -> draw(matched, most, seed, listener)), Map.of());
  }

  /**
   * Teaches, unless an interrupted run has left its teacher beside the checkpoint. The teacher does
   * not see the rows that the encoder is judged on: atoms that had learned from those would make
   * them easier than new rows.
   */
  public static TrainingInput taught(
      Teacher teacher,
      Dataset data,
      @Nullable Integer most,
      TrainerConfig config,
      @Nullable Path checkpoint,
      Consumer<TeachingResult> whenTaught,
      Listener listener) {
    Dataset selected = teacher.select(data, listener);
    Map<String, Object> teaching = new TreeMap<>(teacher.settings());
    teaching.put("ignore", selected.ignoredColumns());
    Sample drawn = teacher.draw(selected, listener);
    Sample rows = draw(drawn.data(), most, config.seed, listener);
    Path kept =
        checkpoint == null || !Files.exists(checkpoint) ? null : CheckpointFile.teacher(checkpoint);
    if (kept != null && Files.exists(kept)) {
      Model model = Model.load(kept);
      Dataset matched =
          Locations.withLocation(kept.toString(), () -> Inputs.matched(model, selected));
      return new TrainingInput(model, matched, new Lazy<>(() -> rows), teaching);
    }
    BitSet learned = new BitSet();
    learned.set(0, drawn.positions().length);
    if (config.corruption == null && teacher.canSpareRows() && rows.positions().length > 1) {
      for (int place :
          Split.of(rows.positions().length, config.validation, config.seed).heldOut()) {
        learned.clear(rows.positions()[place]);
      }
    }
    TeachingResult taught =
        teacher.fit(selected, drawn.select(learned.stream().toArray()), listener);
    whenTaught.accept(taught);
    return new TrainingInput(
        taught.model(), Inputs.matched(taught.model(), selected), new Lazy<>(() -> rows), teaching);
  }

  /** Draws by default 100,000 rows, or all of a sample that was drawn already. */
  private static Sample draw(Dataset data, @Nullable Integer most, long seed, Listener listener) {
    boolean drawn = data instanceof MemoryDataset held && held.isSample();
    int size = Objects.requireNonNullElse(most, drawn ? Integer.MAX_VALUE : Sample.DEFAULT_SIZE);
    return Sample.of(data, size, seed, "learning from", listener);
  }

  /** The rows, with any gaps that are to be masked filled by the teacher. */
  public Matrix wholeRows(ExecutionContext context) {
    Matrix raw = rows.get().rows();
    return data.missing() == Missing.MASK
            && Gaps.incomplete(raw, teacher.ignoredColumns()).length > 0
        ? GapFiller.exactly(teacher, raw, context.quiet())
        : raw;
  }

  /** The {@link #wholeRows}, prepared and split, for learning the teacher's codes. */
  public DistillationDataset dataset(Matrix whole, TrainerConfig config, ExecutionContext context) {
    String hash = Provenances.hash(rows.get().rows());
    return new DistillationDataset(teacher, whole, hash, config.validation, config.seed, context);
  }

  /**
   * The file of a run on this input, if it has a path.
   *
   * @param settings all else that decides the run's result
   * @param rowsHash the hash of the raw rows that it learns from
   */
  public @Nullable CheckpointFile checkpoint(
      @Nullable Path path, boolean resume, Map<String, Object> settings, String rowsHash) {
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
    Model unsaved = teaching.isEmpty() ? null : teacher;
    return path == null ? null : new CheckpointFile(path, resume, fingerprint, unsaved);
  }
}
