package io.sparsefold.data.internal.read;

import java.nio.charset.Charset;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How to read data. It is immutable. A column is given by its name, or by its number from 1. */
public final class ReadOptions {
  /** Every numeric column, as it stands. */
  public static final ReadOptions DEFAULT = new ReadOptions();

  private boolean transpose;
  private @Nullable Boolean header;
  private @Nullable String labels;
  private @Nullable String idColumn;
  private @Nullable Charset encoding;
  private int width;
  private List<String> wanted = List.of();
  private Ignored ignored = Ignored.NONE;
  private @Nullable Boolean zeroBased;
  private int patch;
  private List<String> missingValues = List.of();
  private boolean gaps;
  private boolean cells;
  private boolean describing;

  private ReadOptions() {}

  /** Whether samples stand in columns, or along an array's last axis. */
  public boolean transpose() {
    return transpose;
  }

  /** Whether a table's first line holds names; null to find out. */
  public @Nullable Boolean header() {
    return header;
  }

  /** Where the labels are: a column or array of the data, or {@code FILE[:name]}. */
  public @Nullable String labels() {
    return labels;
  }

  /** A column that is no feature, and travels beside the rows as text. */
  public @Nullable String idColumn() {
    return idColumn;
  }

  /** How text is encoded; null to find out. */
  public @Nullable Charset encoding() {
    return encoding;
  }

  /** The width that rows must have, or 0 for any. */
  public int width() {
    return width;
  }

  /** The columns to take from a table with names, in order; empty for all numeric ones. */
  public List<String> wanted() {
    return wanted;
  }

  /** The columns whose values do not matter. */
  public Ignored ignored() {
    return ignored;
  }

  /** Whether LIBSVM indices count from 0; null to find out. */
  public @Nullable Boolean zeroBased() {
    return zeroBased;
  }

  /** The side of the square patches that images are cut into, or 0 for whole images. */
  public int patch() {
    return patch;
  }

  /** The numbers and words that stand for a gap, beside the usual ones. */
  public List<String> missingValues() {
    return missingValues;
  }

  /** Whether a missing value is read as NaN, and not refused. */
  public boolean gaps() {
    return gaps;
  }

  /** Whether batches carry the cells of a table that are no features. */
  public boolean cells() {
    return cells;
  }

  /** Whether the rows are only described, so that no column is used as a feature. */
  public boolean describing() {
    return describing;
  }

  /** These options, with samples in columns or not. */
  public ReadOptions withTranspose(boolean changed) {
    return edited(copy -> copy.transpose = changed);
  }

  /** These options, with a table's first line declared to be names, or values. */
  public ReadOptions withHeader(@Nullable Boolean changed) {
    return edited(copy -> copy.header = changed);
  }

  /** These options, with labels. A column used as labels is no feature. */
  public ReadOptions withLabels(@Nullable String changed) {
    return edited(copy -> copy.labels = changed);
  }

  /** These options, with the encoding of text. */
  public ReadOptions withEncoding(@Nullable Charset changed) {
    return edited(copy -> copy.encoding = changed);
  }

  /** These options, with a column of ids. */
  public ReadOptions withIdColumn(@Nullable String changed) {
    return edited(copy -> copy.idColumn = changed);
  }

  /** These options, for a model of the given input width and column names, if it has any. */
  public ReadOptions withWanted(int modelWidth, List<String> names) {
    return edited(copy -> copy.width = modelWidth).edited(copy -> copy.wanted = List.copyOf(names));
  }

  /** These options, with columns whose values do not matter. */
  public ReadOptions withIgnored(Ignored changed) {
    return edited(copy -> copy.ignored = changed);
  }

  /** These options, with LIBSVM indices that count from 0, or from 1. */
  public ReadOptions withZeroBased(boolean changed) {
    return edited(copy -> copy.zeroBased = changed);
  }

  /** These options, with images cut into patches of the given side. */
  public ReadOptions withPatch(int changed) {
    return edited(copy -> copy.patch = changed);
  }

  /** These options, with numbers or words that stand for a gap. */
  public ReadOptions withMissingValues(List<String> changed) {
    return edited(copy -> copy.missingValues = changed);
  }

  /** These options, with missing values read as NaN. */
  public ReadOptions withGaps() {
    return edited(copy -> copy.gaps = true);
  }

  /** These options, with the cells that are no features. */
  public ReadOptions withCells() {
    return edited(copy -> copy.cells = true);
  }

  /** These options, for describing the rows. */
  public ReadOptions withDescribing() {
    return edited(copy -> copy.describing = true);
  }

  private ReadOptions edited(Consumer<ReadOptions> edit) {
    ReadOptions copy = new ReadOptions();
    copy.transpose = transpose;
    copy.header = header;
    copy.labels = labels;
    copy.idColumn = idColumn;
    copy.encoding = encoding;
    copy.width = width;
    copy.wanted = wanted;
    copy.ignored = ignored;
    copy.zeroBased = zeroBased;
    copy.patch = patch;
    copy.missingValues = missingValues;
    copy.gaps = gaps;
    copy.cells = cells;
    copy.describing = describing;
    edit.accept(copy);
    return copy;
  }
}
