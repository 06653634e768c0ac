package io.sparsefold.workflows.internal;

import io.sparsefold.teacher.Teacher;
import java.util.List;

/** Columns for a teacher. */
public final class Taught {
  private Taught() {}

  /** Tells a teacher its columns' names, and the places from 0 of those to ignore. */
  public static Teacher.Builder withColumns(
      Teacher.Builder settings, List<String> names, List<Integer> ignored) {
    // Each as a range, since a bare number may be the name of another column.
    String[] ranges = ignored.stream().map(j -> (j + 1) + "-" + (j + 1)).toArray(String[]::new);
    return settings.columnNames(names).ignore(ranges);
  }
}
