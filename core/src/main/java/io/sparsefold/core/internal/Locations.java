package io.sparsefold.core.internal;

import io.sparsefold.core.InputException;
import java.util.List;
import java.util.function.Supplier;

/** Puts a place, such as a file's name, before a message. An empty place is left out. */
public final class Locations {
  private Locations() {}

  /** The message, after its place. */
  public static String at(String place, String message) {
    return place.isEmpty() ? message : place + ": " + message;
  }

  /** The error for a problem at a place. */
  public static InputException refusal(String place, String problem) {
    return new InputException(at(place, problem));
  }

  /** Does work on values that have left their file, and names the place if they are refused. */
  public static <T> T withLocation(String place, Supplier<T> work) {
    try {
      return work.get();
    } catch (InputException e) {
      throw place.isEmpty() ? e : new InputException(at(place, String.valueOf(e.getMessage())), e);
    }
  }

  /** What picks a column, counted from 0: its name or, without one, its number from 1. */
  public static String column(List<String> names, int place) {
    return names.isEmpty() || names.get(place).isEmpty()
        ? String.valueOf(place + 1)
        : names.get(place);
  }
}
