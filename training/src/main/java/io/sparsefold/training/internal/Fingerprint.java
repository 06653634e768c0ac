package io.sparsefold.training.internal;

import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Config;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.ReferenceSet;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Text that differs between runs whose settings, rows or teachers differ. A setting that is null,
 * or a primitive zero or false, is left out, so adding one does not invalidate earlier checkpoints.
 * Neither does moving to another device or backend.
 */
public final class Fingerprint {
  /** All that version 0.1.0 could vary. */
  private static final Set<String> FIRST_KEYS =
      Set.of(
          ("encoder layers graph epochs batch_size learning_rate optimizer schedule augmentation"
                  + " validation patience seed method lambda gamma ridge non_negative nonzeros neighbors"
                  + " weights bandwidth exact_neighbors")
              .split(" "));

  private static final Set<Object> UNUSED = Set.of(false, 0, 0L, 0f, 0d);

  private final String text;
  private final @Nullable String firstForm;

  /**
   * The fingerprint of a run or of a search.
   *
   * @param search what defines a search beside its base settings; empty for a single run
   */
  public Fingerprint(TrainerConfig config, List<String> search, DistillationDataset dataset) {
    this(config, search, dataset.teacher(), Provenances.hash(dataset.rows()));
  }

  /** The same, given the hash of the data. */
  Fingerprint(TrainerConfig config, List<String> search, Model teacher, String dataHash) {
    Map<String, Object> trainer = used(config);
    Map<String, Object> problem = used(teacher.problem());
    List<String> data = List.of(dataHash, Provenances.hash(teacher.dictionaryMatrix()));
    ReferenceSet reference = teacher.reference();
    List<String> stored =
        reference == null
            ? List.of()
            : List.of(Provenances.hash(reference.rows()), Provenances.hash(reference.codes()));
    text = List.of(trainer, search, problem, data, stored).toString();
    boolean expressible =
        FIRST_KEYS.containsAll(trainer.keySet()) && FIRST_KEYS.containsAll(problem.keySet());
    firstForm = expressible ? firstForm(config, search, data, teacher.problem()) : null;
  }

  /** What a checkpoint stores. */
  public String text() {
    return text;
  }

  /** Whether a checkpoint that stores this text belongs to the same run. */
  public boolean matches(String stored) {
    return stored.equals(text) || stored.equals(firstForm);
  }

  private static Map<String, Object> used(Config config) {
    Map<String, Object> values = new TreeMap<>(config.toMap());
    values.keySet().removeAll(Set.of("device", "backend"));
    for (RecordComponent component : config.getClass().getRecordComponents()) {
      if (component.getType().isPrimitive()) { // A boxed zero was given, and differs from null.
        values.computeIfPresent(
            Config.key(component), (key, value) -> UNUSED.contains(value) ? null : value);
      }
    }
    return values;
  }

  /** The text as version 0.1.0 wrote it. It never changes. */
  private static String firstForm(
      TrainerConfig c, List<String> search, List<String> data, Problem problem) {
    double[] penalties = {problem.lambda(), problem.gamma(), problem.ridge(), problem.nonzeros()};
    List<@Nullable Object> parts = new ArrayList<>();
    Collections.addAll(parts, c.encoder(), c.layers(), c.graph(), c.epochs(), c.batchSize());
    Collections.addAll(parts, c.learningRate(), c.optimizer(), c.schedule(), c.augmentation());
    Collections.addAll(parts, c.validation(), c.patience(), c.seed());
    parts.addAll(search);
    parts.addAll(data);
    Collections.addAll(parts, problem.method(), Arrays.toString(penalties), problem.nonNegative());
    Collections.addAll(parts, problem.edges().neighbors(), problem.edges().weighting());
    return parts.stream().map(String::valueOf).collect(Collectors.joining(" "));
  }
}
