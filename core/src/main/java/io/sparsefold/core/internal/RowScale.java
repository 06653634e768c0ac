package io.sparsefold.core.internal;

import java.util.List;

/** What files call the figures that preprocessing takes from a row, and that its code lacks. */
public final class RowScale {
  /** The row's length, just before it was scaled to 1. */
  public static final String LENGTH = "row_length";

  /** The row's own mean. */
  public static final String MEAN = "row_mean";

  /** Both names. */
  public static final List<String> NAMES = List.of(LENGTH, MEAN);

  private RowScale() {}
}
