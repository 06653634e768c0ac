package io.sparsefold.core.internal;

import io.sparsefold.core.InputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Columns as users count them: a number from 1, or a range such as 3-5. */
public final class ColumnNumbers {
  private static final Pattern NUMBERS = Pattern.compile("(\\d{1,9})(?:-(\\d{1,9}))?");

  private ColumnNumbers() {}

  /**
   * The columns, from 0, that a word stands for.
   *
   * @param setting what the word was given as, for the message
   * @param names the names that would have served too, for the message; or empty
   */
  public static IntStream parse(String setting, String word, int width, String names) {
    Matcher numbers = NUMBERS.matcher(word);
    if (numbers.matches()) {
      int first = Integer.parseInt(numbers.group(1));
      int last = numbers.group(2) == null ? first : Integer.parseInt(numbers.group(2));
      if (first >= 1 && first <= last && last <= width) {
        return IntStream.range(first - 1, last);
      }
    }
    throw new InputException(
        "%s must be a column's number from 1 to %d%s, but was %s"
            .formatted(
                setting, width, names.isEmpty() ? "" : " or its name (" + names + ")", word));
  }
}
