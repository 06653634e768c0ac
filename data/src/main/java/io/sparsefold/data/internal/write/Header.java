package io.sparsefold.data.internal.write;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a written matrix is called, in the formats that can say.
 *
 * @param variable its name in a MATLAB file
 * @param names a name for each column of a CSV file
 * @param idName the name of a CSV file's column of ids, if it has one
 * @param counts the places of the columns that a CSV file spells as whole numbers
 */
public record Header(
    String variable, List<String> names, @Nullable String idName, Set<Integer> counts) {
  /** Codes: the variable {@code codes}, with columns from {@code atom_1} on. */
  public static Header codes(int atoms) {
    return new Header("codes", numbered("atom_", atoms), null, Set.of());
  }

  /** Rows like the input's: the variable {@code rows}, with the given column names, if any. */
  public static Header rows(int columns, List<String> names) {
    return new Header(
        "rows", names.isEmpty() ? numbered("column_", columns) : names, null, Set.of());
  }

  private static List<String> numbered(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(number -> prefix + number).toList();
  }

  /** This header, with a first column of ids under the given name, or without one. */
  public Header withIds(@Nullable String name) {
    return new Header(variable, names, name, counts);
  }

  /** The width of a row. */
  public int columns() {
    return names.size();
  }
}
