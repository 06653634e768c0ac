package io.sparsefold.cli;

import io.sparsefold.core.InputException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Reads the values of options that picocli leaves as text. */
final class Arguments {
  private Arguments() {}

  /** How options and results spell a constant: DEEP_SRSC is {@code deep-srsc}. */
  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The constant whose {@link #word} an option was given. */
  static <E> E constant(String option, String given, Class<E> type) {
    List<String> words =
        Stream.of(type.getEnumConstants()).map(each -> word((Enum<?>) each)).toList();
    require(words.contains(given), option, "one of " + String.join(", ", words), given);
    return type.getEnumConstants()[words.indexOf(given)];
  }

  /** The number of rows that {@code --sample} stands for. */
  static int sampleSize(String text) {
    require(text.matches("all|\\d{1,18}"), "--sample", "a number of rows, or all", text);
    return text.equals("all")
        ? Integer.MAX_VALUE
        : (int) Math.min(Integer.MAX_VALUE, Long.parseLong(text));
  }

  /** The number that an option was given in place of {@code auto}. */
  static double number(String option, String text) {
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException e) {
      throw new InputException(option + " must be a number or auto, but was " + text, e);
    }
  }

  /** Refuses an option's value unless the condition holds. */
  static void require(boolean holds, String option, String allowed, Object given) {
    if (!holds) {
      throw new InputException(option + " must be " + allowed + ", but was " + given);
    }
  }

  /** Refuses an output that is no table of text. */
  static void requireCsv(Path output) {
    require(output.toString().matches("(?is).*\\.csv"), "-o", "a .csv file", output);
  }

  /** Names the file that a refusal is about, unless it starts with one of the files already. */
  static <T> T about(Path file, List<Path> others, Supplier<T> work) {
    try {
      return work.get();
    } catch (InputException e) {
      String message = String.valueOf(e.getMessage());
      boolean placed =
          message.startsWith("standard input")
              || others.stream().anyMatch(other -> message.startsWith(other.toString()));
      throw placed ? e : new InputException(file + ": " + message, e);
    }
  }
}
