package io.sparsefold.data.internal.read;

import io.sparsefold.core.InputException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Columns that keep their place in a row, though a model drops them. They may have gaps, and a
 * table with names may lack them; such values are read as 0.
 *
 * @param words as the user gave them: a file's column names, its numbers from 1, or ranges of those
 * @param places as a model has them: places in a row, from 0
 */
public record Ignored(List<String> words, List<Integer> places) {
  /** No column. */
  public static final Ignored NONE = new Ignored(List.of(), List.of());

  private static final Pattern NUMBERS = Pattern.compile("(\\d{1,9})(?:-(\\d{1,9}))?");

  /** The places in a row of the given width, whose values have no names. */
  public List<Integer> among(int width) {
    return words.isEmpty()
        ? places
        : words.stream().flatMapToInt(word -> range(word, width, "")).distinct().boxed().toList();
  }

  /**
   * The columns, from 0, that a number or a range stands for.
   *
   * @param names the names that would have served too, for the message
   */
  static IntStream range(String word, int width, String names) {
    Matcher numbers = NUMBERS.matcher(word);
    if (numbers.matches()) {
      int first = Integer.parseInt(numbers.group(1));
      int last = numbers.group(2) == null ? first : Integer.parseInt(numbers.group(2));
      if (first >= 1 && first <= last && last <= width) {
        return IntStream.range(first - 1, last);
      }
    }
    throw new InputException(
        "--ignore must be a column's number from 1 to %d%s, but was %s"
            .formatted(width, names.isEmpty() ? "" : " or its name (" + names + ")", word));
  }
}
