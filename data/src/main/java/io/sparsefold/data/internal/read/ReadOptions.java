package io.sparsefold.data.internal.read;

import io.sparsefold.core.internal.Copyable;
import java.nio.charset.Charset;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to read data. A column is given by its name, or by its number from 1. Readers never change
 * the options that they are given: {@link #with} makes a copy.
 */
public final class ReadOptions extends Copyable<ReadOptions> {
  /** Whether samples stand in columns, or along an array's last axis. */
  public boolean transpose;

  /** Whether a table's first line holds names; null to find out. */
  public @Nullable Boolean header;

  /** Where the labels are: a column or array of the data, or {@code FILE[:name]}. */
  public @Nullable String labels;

  /** A column that is no feature, and travels beside the rows as text. */
  public @Nullable String idColumn;

  /** How text is encoded; null to find out. */
  public @Nullable Charset encoding;

  /** The width that rows must have, or 0 for any. */
  public int width;

  /** The columns to take from a table with names, in order; empty for all numeric ones. */
  public List<String> wanted = List.of();

  /**
   * The columns that keep their place in a row, though a model drops them, as names, numbers from 1
   * or ranges. They may have gaps, and a table may lack them; such values are read as 0.
   */
  public List<String> ignore = List.of();

  /** More such columns, as a model has them: places in a row, from 0. */
  public List<Integer> ignoredPlaces = List.of();

  /** Whether LIBSVM indices count from 0; null to find out. */
  public @Nullable Boolean zeroBased;

  /** The highest LIBSVM index in all the files that are read together. */
  public int highestIndex;

  /** The side of the square patches that images are cut into, or 0 for whole images. */
  public int patch;

  /** The numbers and words that stand for a gap, beside the usual ones. */
  public List<String> missingValues = List.of();

  /** Whether a missing value is read as NaN, and not refused. */
  public boolean gaps;

  /** Whether rows carry the cells of their table that are no features. */
  public boolean cells;

  /** A copy for a model's columns, which may have no names. */
  public ReadOptions wanting(int modelWidth, List<String> names, Collection<Integer> ignored) {
    ReadOptions copy = with(it -> it.width = modelWidth);
    copy.wanted = List.copyOf(names);
    copy.ignore = List.of();
    copy.ignoredPlaces = List.copyOf(ignored);
    return copy;
  }
}
