package io.sparsefold.training.internal.search;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderKind;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A setting that a search can vary, and the values that it takes. */
public enum Hyperparameter {
  /** Takes an {@link EncoderKind}. */
  ENCODER,
  /** Takes an Integer. */
  LAYERS,
  /** Takes a Double. */
  LEARNING_RATE,
  /** Takes an Integer. */
  BATCH_SIZE,
  /** Takes a Double. */
  AUGMENT;

  /** The hyperparameter of a name in a space, or of an option without its leading dashes. */
  public static Hyperparameter named(String name) {
    for (Hyperparameter hyperparameter : values()) {
      if (hyperparameter.key().equals(name.replace('-', '_'))) {
        return hyperparameter;
      }
    }
    String keys =
        Arrays.stream(values()).map(Hyperparameter::key).collect(Collectors.joining(", "));
    throw new InputException("a searched setting must be one of " + keys + ", but was " + name);
  }

  /** Its name in a space. */
  String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether its values are whole numbers. */
  boolean isWhole() {
    return this == LAYERS || this == BATCH_SIZE;
  }

  /** The value that a piece of JSON stands for; refused if no trial could use it. */
  Object check(@Nullable Object given) {
    if (this == ENCODER) {
      return Require.oneOf(key(), String.valueOf(given), EncoderKind.class);
    }
    double number = given instanceof Number value ? value.doubleValue() : Double.NaN;
    String shown = given instanceof String ? '"' + given.toString() + '"' : String.valueOf(given);
    if (isWhole()) {
      int most = this == LAYERS ? Limits.LAYERS : 1 << 16;
      boolean fits = number == Math.rint(number) && number >= 1 && number <= most;
      Require.that(fits, key(), "a whole number from 1 to " + most, shown);
      return (int) number;
    }
    if (this == AUGMENT) {
      Require.that(number >= 0 && number <= 1000, key(), "a number from 0 to 1000", shown);
    } else {
      Require.that(number > 0 && Double.isFinite(number), key(), "a number above 0", shown);
    }
    return number;
  }
}
