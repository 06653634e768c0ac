package io.sparsefold.data.internal.read;

import io.sparsefold.core.internal.ColumnMatcher;
import io.sparsefold.core.internal.ColumnNumbers;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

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

  /** The places in a row of the given width, whose values have no names. */
  public List<Integer> among(int width) {
    return words.isEmpty()
        ? places
        : words.stream()
            .flatMapToInt(word -> ColumnNumbers.parse("`ignore`", word, width, ""))
            .distinct()
            .boxed()
            .toList();
  }

  /** The columns of a table that the words name. */
  Set<Column> among(List<Column> columns) {
    List<String> names = Selection.names(columns);
    return words.stream()
        .flatMapToInt(word -> ColumnMatcher.places("`ignore`", word, names))
        .mapToObj(columns::get)
        .collect(Collectors.toSet());
  }
}
