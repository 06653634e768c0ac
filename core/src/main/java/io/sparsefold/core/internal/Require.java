package io.sparsefold.core.internal;

import io.sparsefold.core.InputException;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Checks of settings, with one error shape: the parameter, what is allowed, what was given. */
public final class Require {
  private Require() {}

  /** Fails unless the condition holds. */
  public static void that(boolean holds, String name, String allowed, Object given) {
    if (!holds) {
      throw new InputException(name + " must be " + allowed + ", but was " + given);
    }
  }

  /** Returns a whole number that lies in a closed range. */
  public static int between(String name, int given, int least, int most) {
    that(given >= least && given <= most, name, "from " + least + " to " + most, given);
    return given;
  }

  /** Returns a whole number that is not too small. */
  public static int atLeast(String name, int given, int least) {
    that(given >= least, name, "at least " + least, given);
    return given;
  }

  /** Returns a finite number above zero. */
  public static double positive(String name, double given) {
    that(given > 0 && Double.isFinite(given), name, "a number above 0", given);
    return given;
  }

  /** Returns a finite number that is zero or more. */
  public static double nonNegative(String name, double given) {
    that(given >= 0 && Double.isFinite(given), name, "a number of 0 or more", given);
    return given;
  }

  /** Returns the constant whose {@link #word} was given. */
  public static <E extends Enum<E>> E oneOf(String name, String given, Class<E> type) {
    for (E constant : type.getEnumConstants()) {
      if (word(constant).equals(given)) {
        return constant;
      }
    }
    String words =
        Arrays.stream(type.getEnumConstants()).map(Require::word).collect(Collectors.joining(", "));
    throw new InputException(name + " must be one of " + words + ", but was " + given);
  }

  /** How options, messages and files spell a constant: DEEP_SRSC is {@code deep-srsc}. */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Fails unless a size is the one that is needed. */
  public static void size(String name, long given, long needed) {
    if (given != needed) {
      that(false, name, Long.toString(needed), given);
    }
  }
}
