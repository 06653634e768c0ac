package io.sparsefold.training.internal.search;

import static io.sparsefold.models.EncoderKind.DEEP_SRSC;
import static io.sparsefold.models.EncoderKind.FOLD;
import static io.sparsefold.models.EncoderKind.LISTA;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.training.internal.Settings;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The settings that a search varies, each with its values. The others stay the trainer's. */
public final class Space {
  private final Map<Dimension, Axis> axes = new EnumMap<>(Dimension.class);

  Space(Map<Dimension, Axis> axes) {
    this.axes.putAll(axes);
  }

  /**
   * The default space, without the dimensions that are kept. It favours fold, which nearly always
   * wins, and spreads augmentation around what the trainer would draw for so many rows.
   */
  public static Space usual(Settings base, int rows, Set<Dimension> kept) {
    int real = Math.max(1, rows);
    double fresh = Math.max(0.01, (double) base.freshRows(real) / real);
    Map<Dimension, Axis> axes = new EnumMap<>(Dimension.class);
    axes.put(
        Dimension.ENCODER, new Axis.Choices(List.of(FOLD, FOLD, FOLD, FOLD, LISTA, DEEP_SRSC)));
    axes.put(Dimension.LAYERS, new Axis.Choices(List.of(2, 3, 4, 6, 8, 10)));
    axes.put(Dimension.LEARNING_RATE, new Axis.Range(2e-4, 5e-3, true, false));
    axes.put(Dimension.BATCH_SIZE, new Axis.Choices(List.of(64, 128, 256, 512)));
    axes.put(Dimension.AUGMENT, new Axis.Range(fresh / 4, Math.min(1000, 2 * fresh), true, false));
    axes.keySet().removeAll(kept);
    return new Space(axes);
  }

  /** Refuses to search a setting that was also given one value. */
  public void requireFree(Set<Dimension> kept) {
    for (Dimension dimension : kept) {
      if (axes.containsKey(dimension)) {
        throw new InputException(
            "--%s gives one value, but the space also has %s: leave out one of them"
                .formatted(Require.word(dimension), dimension.key()));
      }
    }
  }

  Map<Dimension, Axis> axes() {
    return Collections.unmodifiableMap(axes);
  }

  /** The kinds that are searched, or else the given one. */
  List<EncoderKind> kinds(EncoderKind otherwise) {
    return axes.get(Dimension.ENCODER) instanceof Axis.Choices choices
        ? choices.values().stream().map(EncoderKind.class::cast).toList()
        : List.of(otherwise);
  }

  Space withKinds(List<EncoderKind> kinds) {
    Space changed = new Space(axes);
    changed.axes.put(Dimension.ENCODER, new Axis.Choices(kinds));
    return changed;
  }

  /** Text that differs between spaces. Checkpoints store it. */
  String fingerprint() {
    return axes.toString();
  }
}
