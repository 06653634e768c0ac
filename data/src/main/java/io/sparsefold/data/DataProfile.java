package io.sparsefold.data;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What data files hold.
 *
 * @param format a single file's format, such as {@code HDF5}; null for several files or a pipe
 * @param contents that file's arrays or columns
 * @param rows the rows that a job would get; null if the file has several arrays to choose from
 * @param classes the distinct labels, if labels were given
 */
public record DataProfile(
    @Nullable String format, List<Variable> contents, @Nullable Rows rows, List<String> classes) {
  /**
   * An array or a column of a file.
   *
   * @param name what follows the colon to pick it; empty for a file's one nameless array
   * @param type such as {@code float32}, {@code sparse float64}, {@code number} or {@code text}
   * @param shape an array's sizes; empty for a column
   */
  public record Variable(String name, String type, List<Long> shape) {
    @Override
    public String toString() {
      String sizes = shape.stream().map(String::valueOf).collect(Collectors.joining("x"));
      return (name + " (" + (sizes + " " + type).strip() + ")").strip();
    }
  }

  /**
   * The size and range of the rows.
   *
   * @param shape the sizes that a row was flattened from, or none
   * @param density the share of values that are not zero
   * @param gaps the number of missing values, which the other figures leave out
   */
  public record Rows(
      long count,
      int columns,
      List<String> names,
      List<Integer> shape,
      boolean sparse,
      float minimum,
      float maximum,
      double mean,
      double density,
      long gaps) {}
}
