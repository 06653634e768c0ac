package io.sparsefold.training.internal.search;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.training.internal.TrainerConfig;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The settings that a search varies, each with its values. The others stay the trainer's. */
public final class SearchSpace {
  private final Map<Hyperparameter, ParameterRange> ranges = new EnumMap<>(Hyperparameter.class);

  SearchSpace(Map<Hyperparameter, ParameterRange> ranges) {
    this.ranges.putAll(ranges);
  }

  /**
   * The default space, without the hyperparameters that are kept. It keeps the trainer's kind,
   * since no other can win at that size, and spreads augmentation around what the trainer would
   * draw for so many rows.
   */
  public static SearchSpace defaults(TrainerConfig base, int rows, Set<Hyperparameter> kept) {
    int real = Math.max(1, rows);
    double augmented = (double) base.augmentedRows(real) / real;
    Map<Hyperparameter, ParameterRange> ranges = new EnumMap<>(Hyperparameter.class);
    ranges.put(Hyperparameter.LAYERS, new ParameterRange.Choices(List.of(2, 3, 4, 6, 8, 10)));
    ranges.put(Hyperparameter.LEARNING_RATE, new ParameterRange.Range(2e-4, 5e-3, true, false));
    ranges.put(Hyperparameter.BATCH_SIZE, new ParameterRange.Choices(List.of(64, 128, 256, 512)));
    ranges.put(
        Hyperparameter.AUGMENT,
        new ParameterRange.Range(augmented / 4, Math.min(1000, 2 * augmented), true, false));
    if (base.epochs == 0) {
      ranges.keySet().retainAll(Set.of(Hyperparameter.LAYERS));
    } else if (base.augmentedRows(real) == 0) {
      ranges.remove(Hyperparameter.AUGMENT);
    }
    ranges.keySet().removeAll(kept);
    return new SearchSpace(ranges);
  }

  /**
   * The default space for true codes, which need a deep fold and have no teacher to augment them.
   */
  public static SearchSpace forTrueCodes(TrainerConfig base, Set<Hyperparameter> kept) {
    SearchSpace space = defaults(base, 1, kept);
    space.ranges.remove(Hyperparameter.AUGMENT);
    space.ranges.replace(
        Hyperparameter.LAYERS, new ParameterRange.Choices(List.of(6, 8, 12, 16, 24)));
    return space;
  }

  /** Refuses to search a setting that was also given one value. */
  public void requireFree(Set<Hyperparameter> kept) {
    for (Hyperparameter hyperparameter : kept) {
      if (ranges.containsKey(hyperparameter)) {
        throw new InputException(
            "--%s gives one value, but the space also has %s: leave out one of them"
                .formatted(Require.word(hyperparameter), hyperparameter.key()));
      }
    }
  }

  Map<Hyperparameter, ParameterRange> ranges() {
    return Collections.unmodifiableMap(ranges);
  }

  /** The values that a gene for each setting stands for. */
  Map<Hyperparameter, Object> at(double[] genes) {
    Map<Hyperparameter, Object> values = new EnumMap<>(Hyperparameter.class);
    ranges.forEach((name, range) -> values.put(name, range.at(genes[values.size()])));
    return values;
  }

  /** The kinds that are searched, or else the given one. */
  List<EncoderKind> kinds(EncoderKind otherwise) {
    return ranges.get(Hyperparameter.ENCODER) instanceof ParameterRange.Choices choices
        ? choices.values().stream().map(EncoderKind.class::cast).toList()
        : List.of(otherwise);
  }

  SearchSpace withKinds(List<EncoderKind> kinds) {
    SearchSpace changed = new SearchSpace(ranges);
    changed.ranges.put(Hyperparameter.ENCODER, new ParameterRange.Choices(kinds));
    return changed;
  }

  /** Text that differs between spaces. Checkpoints store it. */
  String fingerprint() {
    return ranges.toString();
  }
}
