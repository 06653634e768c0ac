package io.sparsefold.data.internal.read;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to read data. A column is given by its name, or by its number from 1.
 *
 * @param transpose whether samples stand in columns, or along an array's last axis
 * @param header whether a table's first line holds names; null to find out
 * @param labels where the labels are: a column or array of the data, or {@code FILE[:name]}
 * @param idColumn a column that is no feature, and travels beside the rows as text
 * @param width the width that rows must have, or 0 for any
 * @param wanted the columns to take from a table with names, in order; empty for all numeric ones
 * @param ignored the columns whose values do not matter
 * @param zeroBased whether LIBSVM indices count from 0 even if none is 0
 * @param patch the side of the square patches that images are cut into, or 0 for whole images
 * @param gaps whether a missing value is read as NaN, and not refused
 */
public record ReadOptions(
    boolean transpose,
    @Nullable Boolean header,
    @Nullable String labels,
    @Nullable String idColumn,
    int width,
    List<String> wanted,
    Ignored ignored,
    boolean zeroBased,
    int patch,
    boolean gaps) {
  /** Every numeric column, as it stands. */
  public static final ReadOptions DEFAULT =
      new ReadOptions(false, null, null, null, 0, List.of(), Ignored.NONE, false, 0, false);

  /** These options, with samples in columns or not. */
  public ReadOptions withTranspose(boolean changed) {
    return new ReadOptions(
        changed, header, labels, idColumn, width, wanted, ignored, zeroBased, patch, gaps);
  }

  /** These options, with a table's first line declared to be names, or values. */
  public ReadOptions withHeader(@Nullable Boolean changed) {
    return new ReadOptions(
        transpose, changed, labels, idColumn, width, wanted, ignored, zeroBased, patch, gaps);
  }

  /** These options, with labels. A column used as labels is no feature. */
  public ReadOptions withLabels(@Nullable String changed) {
    return new ReadOptions(
        transpose, header, changed, idColumn, width, wanted, ignored, zeroBased, patch, gaps);
  }

  /** These options, with a column of ids. */
  public ReadOptions withIdColumn(@Nullable String changed) {
    return new ReadOptions(
        transpose, header, labels, changed, width, wanted, ignored, zeroBased, patch, gaps);
  }

  /** These options, for a model of the given input width and column names, if it has any. */
  public ReadOptions withWanted(int modelWidth, List<String> names) {
    return new ReadOptions(
        transpose,
        header,
        labels,
        idColumn,
        modelWidth,
        List.copyOf(names),
        ignored,
        zeroBased,
        patch,
        gaps);
  }

  /** These options, with columns whose values do not matter. */
  public ReadOptions withIgnored(Ignored changed) {
    return new ReadOptions(
        transpose, header, labels, idColumn, width, wanted, changed, zeroBased, patch, gaps);
  }

  /** These options, with LIBSVM indices that count from 0, or else as each file suggests. */
  public ReadOptions withZeroBased(boolean changed) {
    return new ReadOptions(
        transpose, header, labels, idColumn, width, wanted, ignored, changed, patch, gaps);
  }

  /** These options, with missing values read as NaN. */
  public ReadOptions withGaps() {
    return new ReadOptions(
        transpose, header, labels, idColumn, width, wanted, ignored, zeroBased, patch, true);
  }

  /** These options, with images cut into patches of the given side. */
  public ReadOptions withPatch(int side) {
    return new ReadOptions(
        transpose, header, labels, idColumn, width, wanted, ignored, zeroBased, side, gaps);
  }
}
