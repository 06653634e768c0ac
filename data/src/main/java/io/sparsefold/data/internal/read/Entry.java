package io.sparsefold.data.internal.read;

import java.util.List;
import java.util.stream.Collectors;

/**
 * An array or a column of a file.
 *
 * @param name what follows the colon to pick it; empty for a file's one nameless array
 * @param type such as {@code float32}, {@code sparse float64}, {@code number} or {@code text}
 * @param shape an array's sizes; empty for a column
 */
public record Entry(String name, String type, List<Long> shape) {
  @Override
  public String toString() {
    String sizes = shape.stream().map(String::valueOf).collect(Collectors.joining("x"));
    return (name + " (" + (sizes + " " + type).strip() + ")").strip();
  }
}
